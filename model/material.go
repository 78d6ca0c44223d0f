package model

import (
	"time"

	"github.com/jobshop/jobshop"
)

// Material is a stock that steps take from and give to; see [jobshop.Material]. Its methods return it.
type Material struct {
	fields     jobshop.Material
	deliveries []delivery
}

type delivery struct {
	at     time.Time
	amount int64
}

// Material returns the material of that name, and adds it if it is new.
func (m *Model) Material(name string) *Material {
	material := m.materials.get(name)
	material.fields.Name = name
	return material
}

// Stock is what there is at the start.
func (m *Material) Stock(amount int64) *Material {
	m.fields.Stock = amount
	return m
}

// Delivery adds an amount that arrives later.
func (m *Material) Delivery(at time.Time, amount int64) *Material {
	m.deliveries = append(m.deliveries, delivery{at, amount})
	return m
}

// Decimals is how files and messages show its amounts: with 3, 1500 is written as 1.5.
func (m *Material) Decimals(n int) *Material {
	m.fields.Decimals = n
	return m
}
