// Package tabu holds two tabu searches.
package tabu
