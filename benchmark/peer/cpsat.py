#!/usr/bin/env python3
"""Solve a shop with OR-Tools CP-SAT, as the peer that jobshop is measured against.

Reads standard text, flexible text (.fjs) and native JSON with whole-number times, gzipped or
not. It models modes, releases, due dates, weights, setups, and one shift that all machines share
with resumable work. Without modes, setups and shifts, it also models blocking, longest waits and
one pool of like people. It refuses the other rules, most of which mixed.py takes.
CP-SAT is given a dispatched schedule as a hint, unless the shop has one of those last three.
The time limit covers the search alone, not the dispatching or building the model.
Prints one "seconds cost" line for each improvement; --out writes the schedule document.
Its last line, on standard error, gives the status, the seconds, the cost and the lower bound.
"""

import argparse
import gzip
import heapq
import json
import os
import sys
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Json = dict[str, Any]
Expr = cp_model.LinearExpr | int


def read(path: Path) -> Json:
    """Return the shop in the shape of native JSON."""
    data = path.read_bytes()
    if path.suffix == ".gz":
        data, path = gzip.decompress(data), path.with_suffix("")
    if path.suffix == ".json":
        return dict(json.loads(data))
    header, *rows = [r.split() for r in data.decode().splitlines() if r.strip() and r[0] != "#"]
    jobs: list[Json] = []
    for row in rows:
        rest = [int(word) for word in reversed(row)]
        flexible = path.suffix == ".fjs"
        if flexible:
            rest.pop()
        operations = []
        while rest and rest[-1] >= 0:
            count = rest.pop() if flexible else 1
            modes = [{"machine": rest.pop() - flexible, "duration": rest.pop()} for _ in range(count)]
            operations.append({"modes": modes})
        jobs.append({"name": len(jobs), "operations": operations})
    return {"machines": [{"name": m} for m in range(int(header[1]))], "jobs": jobs}


@dataclass
class Shift:
    """The shift of every machine. The model counts working time, so that its nights cost nothing."""

    opens: int
    length: int
    period: int

    def worked_by(self, moment: int) -> int:
        day, time = divmod(moment, self.period)
        return day * self.length + min(max(time - self.opens, 0), self.length)

    def moment_of(self, worked: int) -> int:
        """Return when the tick of work with the given number begins."""
        return self.opens + worked + worked // self.length * (self.period - self.length)


@dataclass
class Task:
    """An operation, and its place in the dispatched schedule."""

    job: int
    index: int
    family: str
    modes: dict[int, int]  # durations by machine
    blocking: bool
    max_wait: int | None
    attended: bool  # by one of the people, throughout
    machine: int = 0
    start: int = 0


class Shop:
    """A shop in working time."""

    def __init__(self, data: Json) -> None:
        machines, self.jobs = data["machines"], data["jobs"]
        operations = [op for job in self.jobs for op in job["operations"]]
        shifts = machines[0].get("shifts")
        modes = [mode for op in operations for mode in op["modes"]]
        needs = [mode["needs"] for mode in modes if mode.get("needs")]
        people = needs[0][0]["among"] if needs else []
        self.coupled = bool(needs) or any(op.get("blocking") or "maxWait" in op for op in operations)
        if (
            data.keys() & {"materials", "travel"}
            or any(m.keys() & {"downtime", "ready", "batch", "capacity", "setters"} for m in machines)
            or any(m.get("shifts") != shifts for m in machines)
            or any(job.keys() & {"after", "deadline", "penalty"} for job in self.jobs)
            or any(op.keys() & {"after", "parallel", "route", "keep"} for op in operations)
            or any(op.get("lag") or op.keys() & {"fixed", "lots", "earliest", "latest"} for op in operations)
            or (shifts and (len(shifts["open"]) > 1 or not all(op.get("resumable") for op in operations)))
            or any(need != [{"among": people}] for need in needs)
            or any(mode["machine"] in people for mode in modes)
            or (self.coupled and (shifts or len(modes) > len(operations) or any(m.get("setups") for m in machines)))
        ):
            sys.exit("the shop has a rule that is not modelled: see --help")
        opens, closes = shifts["open"][0] if shifts else (0, 1)
        self.shift = Shift(opens, closes - opens, shifts["period"] if shifts else 1)
        self.setups = [{(s.get("from"), s["to"]): s["duration"] for s in m.get("setups", [])} for m in machines]
        self.releases = [self.shift.worked_by(job.get("release", 0)) for job in self.jobs]
        number = {machine["name"]: m for m, machine in enumerate(machines)}
        self.people = [number[name] for name in people]
        self.routes = [
            [
                Task(
                    j,
                    k,
                    op.get("family", job["name"]),
                    {number[m["machine"]]: m["duration"] for m in op["modes"]},
                    bool(op.get("blocking")),
                    op.get("maxWait"),
                    bool(op["modes"][0].get("needs") and op["modes"][0]["duration"]),
                )
                for k, op in enumerate(job["operations"])
            ]
            for j, job in enumerate(self.jobs)
        ]

    def dispatch(self, by_due_date: bool) -> int:
        """Place every task without delay, most work left or earliest due date first. Return the makespan."""
        free = [0] * len(self.setups)
        family: list[str | None] = [None] * len(self.setups)
        left = [sum(min(task.modes.values()) for task in route) for route in self.routes]
        waiting = sorted((release, 0, j, 0) for j, release in enumerate(self.releases))
        while waiting:
            now, _, j, k = heapq.heappop(waiting)
            task = self.routes[j][k]
            end, task.start, task.machine = min(
                ((start := max(now, free[m] + self.setups[m].get((family[m], task.family), 0))) + work, start, m)
                for m, work in task.modes.items()
            )
            if free[task.machine] > now:
                end = free[task.machine]  # try again then
            else:
                free[task.machine], family[task.machine] = end, task.family
                left[j], k = left[j] - min(task.modes.values()), k + 1
            if k < len(self.routes[j]):
                heapq.heappush(waiting, (end, self.jobs[j].get("due", 0) if by_due_date else -left[j], j, k))
        return max(free)


@dataclass
class Option:
    """A task on one of its machines."""

    task: Task
    machine: int
    start: cp_model.IntVar
    chosen: cp_model.IntVar | None  # None when the task has no other machine
    leaves: cp_model.IntVar | None = None  # when it lets go of its machine, if it blocks


class Model:
    """Intervals with a no-overlap constraint a machine, and a circuit where it has setups."""

    def __init__(self, shop: Shop, objective: str) -> None:
        self.cp, self.shop = cp_model.CpModel(), shop
        dispatched = shop.dispatch(objective == "tardiness")
        self.horizon = dispatched if objective == "makespan" else 2 * dispatched
        if shop.coupled:  # one job after another
            self.horizon = max(shop.releases) + sum(sum(task.modes.values()) for route in shop.routes for task in route)
        self.options: list[Option] = []
        ends = [self.add_job(route, release) for route, release in zip(shop.routes, shop.releases)]
        queues: list[list[Option]] = [[] for _ in shop.setups]
        for option in self.options:
            if option.task.modes[option.machine] > 0:
                queues[option.machine].append(option)
        for m, queue in enumerate(queues):
            self.add_machine(m, queue)
        if attended := [self.work_of(o) for o in self.options if o.task.attended]:
            self.cp.add_cumulative(attended, [1] * len(attended), len(shop.people))
        if objective == "makespan":
            self.cp.minimize(self.largest(ends))
        else:
            late = [(job, end, hint) for job, (end, hint) in zip(shop.jobs, ends) if "due" in job]
            self.cp.minimize(
                sum(j.get("weight", 1) * self.largest([(0, 0), (e - j["due"], h - j["due"])]) for j, e, h in late)
            )

    def integer(self, least: int, most: int, hint: int) -> cp_model.IntVar:
        variable = self.cp.new_int_var(least, most, "")
        if not self.shop.coupled:
            self.cp.add_hint(variable, hint)
        return variable

    def flag(self, hint: bool) -> cp_model.IntVar:
        return self.integer(0, 1, int(hint))

    def largest(self, values: list[tuple[Expr, int]]) -> cp_model.IntVar:
        hint = max(hint for _, hint in values)
        result = self.integer(0, hint + self.shop.shift.moment_of(self.horizon), hint)
        self.cp.add_max_equality(result, [value for value, _ in values])
        return result

    def add_job(self, route: list[Task], release: int) -> tuple[Expr, int]:
        """Return the job's completion by the clock, and that of the dispatched schedule."""
        end: Expr = release
        for task in route:
            start, work = self.integer(release, self.horizon, task.start), task.modes[task.machine]
            self.cp.add(start >= end)
            if task.index > 0:
                before = self.options[-1]
                if before.task.max_wait is not None:
                    self.cp.add(start <= end + before.task.max_wait)
                if before.task.blocking:
                    before.leaves = start
            if len(task.modes) == 1:
                self.options.append(Option(task, task.machine, start, None))
                end = start + work
                continue
            chosen = {m: self.flag(m == task.machine) for m in task.modes}
            self.options += [Option(task, m, start, flag) for m, flag in chosen.items()]
            self.cp.add_exactly_one(chosen.values())
            duration = self.integer(min(task.modes.values()), max(task.modes.values()), work)
            for m, flag in chosen.items():
                self.cp.add(duration == task.modes[m]).only_enforce_if(flag)
            end = self.integer(release, self.horizon, task.start + work)
            self.cp.new_interval_var(start, duration, end, "")
        shift, last = self.shop.shift, task.start + work - 1
        if shift.length == shift.period:
            return end, last + 1
        nights = self.integer(0, self.horizon // shift.length, last // shift.length)
        self.cp.add_linear_constraint(end - 1 - nights * shift.length, 0, shift.length - 1)
        return shift.opens + end + nights * (shift.period - shift.length), shift.moment_of(last) + 1

    def work_of(self, o: Option) -> cp_model.IntervalVar:
        if o.chosen is None:
            return self.cp.new_fixed_size_interval_var(o.start, o.task.modes[o.machine], "")
        return self.cp.new_optional_fixed_size_interval_var(o.start, o.task.modes[o.machine], o.chosen, "")

    def stay_of(self, o: Option) -> cp_model.IntervalVar:
        if o.leaves is None:
            return self.work_of(o)
        length = self.cp.new_int_var(o.task.modes[o.machine], self.horizon, "")
        return self.cp.new_interval_var(o.start, length, o.leaves, "")

    def add_machine(self, m: int, queue: list[Option]) -> None:
        self.cp.add_no_overlap(self.stay_of(o) for o in queue)
        setups = self.shop.setups[m]
        if not setups or not queue:
            return
        placed = sorted((o.task.start, b) for b, o in enumerate(queue, 1) if o.task.machine == m)
        hinted = set(pairwise([0, *(b for _, b in placed), 0]))
        arcs: list[tuple[int, int, cp_model.LiteralT]] = [(0, 0, self.flag(not placed))]
        for b, after in enumerate(queue, 1):
            first = self.flag((0, b) in hinted)
            self.cp.add(after.start >= setups.get((None, after.task.family), 0)).only_enforce_if(first)
            arcs += [(0, b, first), (b, 0, self.flag((b, 0) in hinted))]
            if after.chosen is not None:
                arcs.append((b, b, ~after.chosen))
            for a, before in enumerate(queue, 1):
                if a != b:
                    follows = self.flag((a, b) in hinted)
                    gap = before.task.modes[m] + setups.get((before.task.family, after.task.family), 0)
                    self.cp.add(after.start >= before.start + gap).only_enforce_if(follows)
                    arcs.append((a, b, follows))
        self.cp.add_circuit(arcs)

    def document(self, solver: cp_model.CpSolver) -> Json:
        operations: list[Json] = []
        free = dict.fromkeys(self.shop.people, 0)
        for o in sorted(self.options, key=lambda o: solver.value(o.start)):
            if o.chosen is None or solver.boolean_value(o.chosen):
                first, work = solver.value(o.start), o.task.modes[o.machine]
                start = self.shop.shift.moment_of(first)
                end = self.shop.shift.moment_of(first + work - 1) + 1 if work else start
                operations.append(
                    {"job": o.task.job, "operation": o.task.index, "machine": o.machine, "start": start, "end": end}
                )
                if o.task.attended:
                    person = min(free, key=lambda person: free[person])
                    operations[-1]["with"], free[person] = [person], end
        return {"version": 1, "makespan": max(op["end"] for op in operations), "operations": operations}


class Trace(cp_model.CpSolverSolutionCallback):
    """Prints each improvement."""

    def on_solution_callback(self) -> None:
        print(f"{self.wall_time:.3f} {self.objective_value:.0f}", flush=True)


def arguments(description: str | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--time", type=float, default=10, help="seconds of search")
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--objective", choices=["makespan", "tardiness"], default="makespan")
    parser.add_argument("--prove", action="store_true", help="its quickest settings for proofs, on one worker")
    parser.add_argument("--parameters", default="", help="more of CP-SAT's, such as 'log_search_progress: true'")
    parser.add_argument("--out", type=Path)
    return parser.parse_args()


def search(cp: cp_model.CpModel, args: argparse.Namespace) -> cp_model.CpSolver:
    """Return the solver that holds the best solution, and exit if there is none."""
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = args.time
    solver.parameters.num_workers = 1 if args.prove else args.workers
    solver.parameters.random_seed = args.seed
    # Probing can take a whole short run, and on few cores the linear relaxation costs more than it gives.
    solver.parameters.cp_model_probing_level = 0
    if args.prove:
        solver.parameters.linearization_level = 0
        solver.parameters.use_dynamic_precedence_in_disjunctive = True
    elif args.workers < 8:
        solver.parameters.linearization_level = 0
        solver.parameters.subsolvers.append("no_lp")
    if not solver.parameters.merge_text_format(args.parameters):
        sys.exit("--parameters is not in CP-SAT's text format")
    status = solver.solve(cp, Trace())
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    cost, bound = f"{solver.objective_value:.0f}" if found else "none", f"{solver.best_objective_bound:.0f}"
    print(f"{solver.status_name(status)} after {solver.wall_time:.2f} s cost {cost} bound {bound}", file=sys.stderr)
    if not found:
        sys.exit(1)
    return solver


def main() -> None:
    args = arguments(__doc__)
    model = Model(Shop(read(args.instance)), args.objective)
    solver = search(model.cp, args)
    if args.out:
        args.out.write_text(json.dumps(model.document(solver)))


if __name__ == "__main__":
    main()
