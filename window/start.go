package window

import (
	"github.com/jobshop/jobshop/internal/flat"
	"github.com/jobshop/jobshop/internal/search"
)

func start(p *search.Problem) flat.Plan {
	return p.Start()
}
