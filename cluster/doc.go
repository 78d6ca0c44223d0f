// Package cluster spreads a search, or a batch of them, over many machines with NATS JetStream.
// Choose it when one machine is not enough: for the hardest shops, and for studies of thousands of
// runs. On one machine, packages auto and benchmark do the same with less.
//
// [Islands] is an optimizer whose populations live on workers and trade their best schedules.
// A [Batch] gives each of many runs exactly one result, and resumes after its client restarts.
// Both reach the workers through a [Client], which [Connect] returns.
//
// The zero [Config] embeds a server and workers in the calling process. To use more machines, run
// [StartServer] or any JetStream deployment on one, and a [Worker] on each. The command
// jobshop-cluster does both.
package cluster
