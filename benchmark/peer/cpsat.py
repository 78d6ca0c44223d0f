#!/usr/bin/env python3
"""Solve a shop with OR-Tools CP-SAT, as the peer that jobshop is measured against.

Reads standard text, flexible text (.fjs) and native JSON with whole-number times, gzipped or
not. It models modes, releases, lags, due dates, weights, setups, shifts and resumable work, and
refuses the other rules. The time limit covers the search alone, not building the model.
Prints one "seconds cost" line for each improvement; --out writes the schedule document.
"""

import argparse
import gzip
import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ortools.sat.python import cp_model

Json = dict[str, Any]
Expr = cp_model.LinearExprT


@dataclass
class Task:
    """One mode of one operation, with its times counted in its machine's working time."""

    start: Expr
    duration: int
    chosen: cp_model.IntVar | None  # None when the operation has no other mode
    family: str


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


def horizon_of(shop: Json) -> int:
    """Return a time by which the operations, run one after another, are all done."""
    setup = max((s["duration"] for m in shop["machines"] for s in m.get("setups", [])), default=0)
    work = sum(
        max(mode["duration"] for mode in op["modes"]) + op.get("lag", 0) + setup
        for job in shop["jobs"]
        for op in job["operations"]
    )
    shifts = [m["shifts"] for m in shop["machines"] if "shifts" in m]
    stretch = max((2 * s["period"] // sum(b - a for a, b in s["open"]) for s in shifts), default=1)
    slack = max((2 * s["period"] for s in shifts), default=0)
    return int(work * stretch + slack + max(job.get("release", 0) for job in shop["jobs"]))


class Model:
    """Intervals with a no-overlap constraint a machine, and a circuit where it has setups."""

    def __init__(self, shop: Json, objective: str) -> None:
        self.cp = cp_model.CpModel()
        self.horizon = horizon_of(shop)
        self.machines: list[Json] = shop["machines"]
        self.index = {machine["name"]: m for m, machine in enumerate(self.machines)}
        self.queues: list[list[Task]] = [[] for _ in self.machines]
        self.slots: list[tuple[int, int, Expr, Expr, dict[int, Task]]] = []
        ends = [self.add_job(j, job) for j, job in enumerate(shop["jobs"])]
        for machine, queue in zip(self.machines, self.queues):
            self.add_machine(machine, queue)
        if objective == "makespan":
            self.cp.minimize(self.largest(ends))
        else:
            late = [(job, end) for job, end in zip(shop["jobs"], ends) if "due" in job]
            self.cp.minimize(sum(j.get("weight", 1) * self.largest([0, e - j["due"]]) for j, e in late))

    def time(self) -> cp_model.IntVar:
        return self.cp.new_int_var(0, self.horizon, "")

    def largest(self, values: list[Expr]) -> cp_model.IntVar:
        result = self.time()
        self.cp.add_max_equality(result, values)
        return result

    def working_time(self, moment: Expr, shifts: Json, chosen: list[cp_model.IntVar]) -> Expr:
        """Keep the tick at `moment` inside the shift, and return the working time before it."""
        (opens, closes), period = shifts["open"][0], shifts["period"]
        day = self.cp.new_int_var(0, self.horizon // period, "")
        offset = self.cp.new_int_var(0, closes - opens - 1, "")
        self.cp.add(moment == day * period + opens + offset).only_enforce_if(chosen)
        worked = self.time()
        self.cp.add(worked == day * (closes - opens) + offset)
        return worked

    def add_job(self, j: int, job: Json) -> Expr:
        ready: Expr = job.get("release", 0)
        end: Expr = 0
        for k, op in enumerate(job["operations"]):
            if job.get("after") or "fixed" in op:
                sys.exit("jobs that wait for jobs and fixed operations are not modelled")
            start, modes = self.time(), op["modes"]
            simple = len(modes) == 1 and not op.get("resumable")
            end = start + modes[0]["duration"] if simple else self.time()
            self.cp.add(start >= ready)
            if not simple:
                self.cp.add(end >= start + min(mode["duration"] for mode in modes))
            tasks = {}
            for mode in modes:
                m = self.index[mode["machine"]]
                chosen = self.cp.new_bool_var("") if len(modes) > 1 else None
                tasks[m] = Task(start, mode["duration"], chosen, op.get("family", job["name"]))
                self.add_mode(m, tasks[m], end, op.get("resumable", False))
            if len(modes) > 1:
                self.cp.add_exactly_one(t.chosen for t in tasks.values() if t.chosen is not None)
            self.slots.append((j, k, start, end, tasks))
            ready = end + op.get("lag", 0)
        return end

    def add_mode(self, m: int, task: Task, end: Expr, resumable: bool) -> None:
        chosen = [] if task.chosen is None else [task.chosen]
        shifts = self.machines[m].get("shifts") if task.duration > 0 else None
        if not (shifts and resumable):
            self.cp.add(end == task.start + task.duration).only_enforce_if(chosen)
        if shifts:
            task.start = self.working_time(task.start, shifts, chosen)
            last = self.working_time(end - 1, shifts, chosen)
            self.cp.add(last == task.start + task.duration - 1).only_enforce_if(chosen)
        if task.duration > 0:
            self.queues[m].append(task)

    def add_machine(self, machine: Json, queue: list[Task]) -> None:
        if machine.get("downtime") or machine.get("ready") or len(machine.get("shifts", {}).get("open", [])) > 1:
            sys.exit("downtime, ready times and several shifts a period are not modelled")
        self.cp.add_no_overlap(
            self.cp.new_fixed_size_interval_var(t.start, t.duration, "")
            if t.chosen is None
            else self.cp.new_optional_fixed_size_interval_var(t.start, t.duration, t.chosen, "")
            for t in queue
        )
        setups = {(s.get("from"), s["to"]): s["duration"] for s in machine.get("setups", [])}
        if not setups or not queue:
            return
        arcs: list[tuple[int, int, cp_model.LiteralT]] = [(0, 0, self.cp.new_bool_var(""))]
        for b, after in enumerate(queue, 1):
            first = self.cp.new_bool_var("")
            self.cp.add(after.start >= setups.get((None, after.family), 0)).only_enforce_if(first)
            arcs += [(0, b, first), (b, 0, self.cp.new_bool_var(""))]
            if after.chosen is not None:
                arcs.append((b, b, ~after.chosen))
            for a, before in enumerate(queue, 1):
                if a != b:
                    follows = self.cp.new_bool_var("")
                    gap = before.duration + setups.get((before.family, after.family), 0)
                    self.cp.add(after.start >= before.start + gap).only_enforce_if(follows)
                    arcs.append((a, b, follows))
        self.cp.add_circuit(arcs)

    def document(self, solver: cp_model.CpSolver) -> Json:
        operations = [
            {"job": j, "operation": k, "machine": m, "start": solver.value(start), "end": solver.value(end)}
            for j, k, start, end, tasks in self.slots
            for m, task in tasks.items()
            if task.chosen is None or solver.boolean_value(task.chosen)
        ]
        return {"version": 1, "makespan": max(op["end"] for op in operations), "operations": operations}


class Trace(cp_model.CpSolverSolutionCallback):
    """Prints each improvement."""

    def on_solution_callback(self) -> None:
        print(f"{self.wall_time:.3f} {self.objective_value:.0f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instance", type=Path)
    parser.add_argument("--time", type=float, default=10, help="seconds of search")
    parser.add_argument("--workers", type=int, default=0, help="0 is all cores")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--objective", choices=["makespan", "tardiness"], default="makespan")
    parser.add_argument("--out", type=Path)
    args = parser.parse_args()

    model = Model(read(args.instance), args.objective)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = args.time
    solver.parameters.num_workers = args.workers
    solver.parameters.random_seed = args.seed
    status = solver.solve(model.cp, Trace())
    print(f"{solver.status_name(status)} after {solver.wall_time:.1f} s", file=sys.stderr)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        sys.exit(1)
    if args.out:
        args.out.write_text(json.dumps(model.document(solver)))


if __name__ == "__main__":
    main()
