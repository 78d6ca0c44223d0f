// Package jobshop schedules job shops and flexible job shops, with due dates, setups, shifts,
// assembly, people and tools, ovens, capacities, materials, overlapping lots, parallel steps, routes,
// prices and hard limits.
//
// Begin with package [github.com/jobshop/jobshop/model], which describes a shop by names and dates, or
// read a file with package [github.com/jobshop/jobshop/format]. Both build on this package, in which
// jobs, operations and machines are known by their positions, from 0.
//
// # The shop
//
// A [Shop] holds machines and jobs. A [Job] is a chain of operations, and an [Operation] runs in one [Mode]:
// on a [Machine], with a helper for each [Need]. The fields of these types are the scheduling rules. Make a
// shop with [NewShop], with [NewShopWith] if it has materials or travel, or with [ShopOf] from an [Instance]
// of your own. Times are int64 ticks from 0, which [Units] turns into calendar time, and intervals are half open.
//
// # Solving
//
// [Solve] searches a shop with an [Optimizer]. Choose the one in package auto unless you are studying an
// algorithm. Its options fall into four groups:
//
//   - What is best: [WithObjective], where [Objective.Then] ranks one goal below another, and [WithHardRule].
//   - When to stop: [WithTimeLimit], [WithIterationLimit], [WithEvaluationLimit], [WithTarget], or a
//     [StopRule] in [WithStop].
//   - How to search: [WithSeed], [WithWorkers], [WithStart], and [WithHooks] to watch.
//   - For [Replan], which solves a shop that is already at work: [WithReports] and [WithFreeze].
//
// # Reading a schedule
//
// A [Result] holds a [Timetable], which gives each operation a [Slot], or in full a [Placement]. It goes into
// JSON and log/slog as it is. These take any [Schedule], also one that was made elsewhere:
//
//   - Is it right? [Validate], and [Breaches] for the hard limits alone.
//   - How good is it? [Makespan], [Measure] and [Objective.Cost], against [LowerBound].
//   - Why is it so? [Explain] for the shop, [Why] for a job, [CriticalPath], [LoadCurves] and [StockCurves].
//   - What has changed? [Diff].
//
// # Errors
//
// Input that makes no sense is [ErrInvalid], for a shop as an [*InstanceError]. What an optimizer cannot honour
// is [ErrUnsupported]. A schedule that breaks a rule is [ErrInfeasible]: a [*Violation] from Validate, or a
// [*LimitError] from Solve.
//
// Most rules can be kept by any order of work, so Solve always keeps them. A hard limit, such as a deadline,
// may leave no schedule at all, and a [Breach] measures by how much one is missed. It has nothing to do with
// the limits on time and iterations, which make up a run's [Budget], and which [Limit] gives to one optimizer.
//
// # Extending
//
// [Sequence], [Parallel] and [Limit] compose optimizers. To write one, see [Run]; for a [Decoder] or
// a dispatching rule, see [Builder], which builds schedules and not shops. Test them with package jobshoptest.
package jobshop
