package evolve

import "github.com/jobshop/jobshop"

// PerWorker is working memory for each of a pool's workers, made when it is first needed.
type PerWorker[T any] struct {
	create func() *T
	made   []*T
}

// NewPerWorker returns memory for the workers of a run. They may call create at the same time.
func NewPerWorker[T any](run *jobshop.Run, create func() *T) *PerWorker[T] {
	return &PerWorker[T]{create, make([]*T, run.Workers())}
}

// Of returns a worker's memory.
func (p *PerWorker[T]) Of(w *Worker) *T {
	if p.made[w.ID] == nil {
		p.made[w.ID] = p.create()
	}
	return p.made[w.ID]
}
