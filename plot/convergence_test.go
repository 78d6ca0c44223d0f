package plot

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/jobshop/jobshop"
	"github.com/jobshop/jobshop/internal/testing/testkit"
	"github.com/jobshop/jobshop/plot/internal/canvas"
)

func renderCurves(t *testing.T, c Convergence, f Format, curves ...*Curve) string {
	t.Helper()
	var b bytes.Buffer
	if err := c.Write(&b, f, curves...); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// descent records a run on the joinery with the given best cost after each iteration, each of ten
// evaluations and half a second, and a mean so far above it.
func descent(name string, above float64, costs ...int64) *Curve {
	c, s := &Curve{Name: name}, inOrder(joinery().Shop().WithUnits(jobshop.Units{Decimals: 1}))
	hooks := c.Hooks()
	for i, cost := range costs {
		n := int64(i + 1)
		p := jobshop.Progress{
			Cost: cost, LowerBound: 300, Iterations: n - 1, Evaluations: 10 * n,
			Elapsed: time.Duration(n) * time.Second / 2, GenerationMean: float64(cost) + above,
		}
		if i == 0 || cost < costs[i-1] {
			hooks.OnImprove(p, s)
		}
		p.Iterations++
		hooks.OnIteration(p)
	}
	return c
}

func TestCurveFollowsARun(t *testing.T) {
	var curve Curve
	var improvements []int64
	var drawing sync.WaitGroup
	watch := jobshop.Hooks{OnImprove: func(p jobshop.Progress, _ jobshop.Schedule) {
		improvements = append(improvements, p.Cost)
		drawing.Go(func() { curve.Points() }) // for the race detector
	}}
	result := must(jobshop.Solve(t.Context(), classic(6, 6).Shop(), randomSearch,
		jobshop.WithIterationLimit(3000), jobshop.WithHooks(curve.Hooks()), jobshop.WithHooks(watch)))
	drawing.Wait()

	points := curve.Points()
	var costs []int64
	for _, p := range points {
		costs = append(costs, p.Cost)
	}
	if diff := gocmp.Diff(improvements, slices.Compact(costs)); diff != "" {
		t.Errorf("costs (-run +curve):\n%s", diff)
	}
	if last := points[len(points)-1]; last.Iterations != result.Iterations || last.Evaluations != result.Evaluations {
		t.Errorf("the curve ends at %+v, and the run at %+v", last, result)
	}
	if !slices.IsSortedFunc(points, func(a, b jobshop.Progress) int { return cmp.Compare(a.Evaluations, b.Evaluations) }) {
		t.Error("the points are out of order")
	}
}

func TestSampleIsEvenAndBounded(t *testing.T) {
	for _, n := range []int64{1, 2, 1024, 1025, 1026, 2049, 100_001} {
		var s sample
		for i := range n {
			s.add(jobshop.Progress{Iterations: i})
		}
		all := s.all()
		if len(all) > 1025 || len(all) < int(min(n, 512)) || all[0].Iterations != 0 || all[len(all)-1].Iterations != n-1 {
			t.Fatalf("of %d it keeps %d, from %d to %d", n, len(all), all[0].Iterations, all[len(all)-1].Iterations)
		}
		for i, p := range all[:len(all)-1] {
			if p.Iterations != int64(i)*all[1].Iterations {
				t.Fatalf("of %d, point %d is iteration %d", n, i, p.Iterations)
			}
		}
	}
}

func TestConvergenceShowsBestMeanAndBound(t *testing.T) {
	const meanKey = "Mean of the current schedules"
	ga, tabu := descent("ga", 25, 500, 450, 450, 405), descent("tabu", 0, 480, 375)
	wantAll(t, renderCurves(t, Convergence{}, SVG, ga, tabu), ">Convergence on joinery<", ">Best cost 37.5, lower bound 30, gap 20.0% (the bound may be weak)<",
		">ga<", ">40.5<", ">tabu<", ">37.5<", ">Evaluations<", meanKey)
	wantAll(t, renderCurves(t, Convergence{Title: "Trial", Axis: Elapsed}, HTML, ga), "<!DOCTYPE html>", "<svg", ">Trial<", ">Seconds<", ">1.6<")
	wantAll(t, renderCurves(t, Convergence{Log: true}, SVG, ga), ">10<", ">100<")
	if strings.Contains(renderCurves(t, Convergence{}, SVG, tabu), meanKey) {
		t.Error("a run that reports no mean has one drawn")
	}

	// The staircase of ga falls from 500 by 50, and twice as far along by 45.
	p := drawn(newRace(Convergence{}, []trace{ga.trace()}), 960)
	i := slices.IndexFunc(p.Shapes, func(shape any) bool { s, ok := shape.(canvas.Stroke); return ok && s.Pen == bestPen(curveColours[0]) })
	steps := p.Shapes[i].(canvas.Stroke).Lines[0]
	along, down := (steps[3].X-steps[2].X)/(steps[1].X-steps[0].X), (steps[4].Y-steps[3].Y)/(steps[2].Y-steps[1].Y)
	if math.Abs(along-2) > 1e-9 || math.Abs(down-0.9) > 1e-9 || steps[2].Y <= steps[1].Y {
		t.Errorf("the staircase is %v", steps)
	}
}

func TestConvergenceAsText(t *testing.T) {
	want := `Convergence on joinery
Best cost 37.5, lower bound 30, gap 20.0% (the bound may be weak)
Iterations     1     2     3     4   end
ga            45    45  40.5  40.5  40.5
run 2       37.5  37.5  37.5  37.5  37.5
`
	got := renderCurves(t, Convergence{Axis: Iterations}, Text, descent("ga", 0, 500, 450, 450, 405), descent("", 0, 480, 375))
	if diff := gocmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWriteCSV(t *testing.T) {
	var b bytes.Buffer
	if err := WriteCSV(&b, descent(" =SUM(1,2)", 25, 500)); err != nil {
		t.Fatal(err)
	}
	want := [][]string{
		{"curve", "seconds", "iterations", "evaluations", "best", "mean", "bound"},
		{"'=SUM(1,2)", "0.5", "0", "10", "50", "52.5", "30"},
		{"'=SUM(1,2)", "0.5", "1", "10", "50", "52.5", "30"},
	}
	if diff := gocmp.Diff(want, must(csv.NewReader(&b).ReadAll())); diff != "" {
		t.Error(diff)
	}
}

func TestEveryRaceFitsItsChart(t *testing.T) {
	testkit.Check(t, func(t *rapid.T) {
		traces := make([]trace, rapid.IntRange(1, 40).Draw(t, "curves"))
		for i := range traces {
			costs := rapid.SliceOfN(rapid.Int64Range(300, 1<<61), 1, 5).Draw(t, "costs")
			slices.Sort(costs)
			slices.Reverse(costs)
			above := rapid.SampledFrom([]float64{0, 10, -1e30, math.NaN(), math.Inf(1)}).Draw(t, "above")
			traces[i] = descent(fmt.Sprint("run ", i), above, costs...).trace()
		}
		c := Convergence{Axis: Axis(rapid.IntRange(0, 2).Draw(t, "axis")), Log: rapid.Bool().Draw(t, "log")}
		p := drawn(newRace(c, traces), rapid.IntRange(600, 2000).Draw(t, "width"))
		if shape := outside(p); shape != nil {
			t.Fatalf("%+v is outside %v by %v", shape, p.Width, p.Height)
		}
	})
}

func TestConvergenceRefusesBadInput(t *testing.T) {
	good := descent("good", 0, 400)
	for word, err := range map[string]error{
		"no curve":         Convergence{}.Write(io.Discard, SVG),
		`"idle" is empty`:  Convergence{}.Write(io.Discard, SVG, good, &Curve{Name: "idle"}),
		`"run 1" is empty`: WriteCSV(io.Discard, nil),
		"Axis(3)":          Convergence{Axis: 3}.Write(io.Discard, SVG, good),
		"Width":            Convergence{Width: -1}.Write(io.Discard, SVG, good),
		"no writer":        Convergence{}.Write(nil, SVG, good),
	} {
		if !errors.Is(err, jobshop.ErrInvalid) || !strings.Contains(err.Error(), word) {
			t.Errorf("got %v, want ErrInvalid with %q", err, word)
		}
	}
}
