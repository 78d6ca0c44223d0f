package prove

// What the parts of a model count for, in pairs.
const perMode, perWay, perUse, ifOptional, ifNeighbours, ifMoved, ifOven = 4, 4, 20, 3, 4, 1, 6

func (p *Problem) size() (total int64) {
	shop := p.shop
	all, sure := make([]int64, shop.Machines), make([]int64, shop.Machines)
	latest := make([]int32, shop.Machines) // the last operation that was counted, from 1
	use := func(op, machine int32, certain bool) {
		if latest[machine] != op+1 {
			if latest[machine], all[machine] = op+1, all[machine]+1; certain {
				sure[machine]++
			}
		}
	}
	for op := range int32(shop.Ops) {
		single := len(shop.ModesOf(op)) == 1 && shop.Certain(op) && p.required[shop.Job[op]]
		for mode := shop.ModeAt[op]; mode < shop.ModeAt[op+1] && !shop.IsFixed(op) && total <= mostPairs; mode++ {
			if shop.Modes[mode].Duration > 0 || shop.Longer[mode] > 0 {
				use(op, shop.Modes[mode].Machine, single)
			}
			for _, setter := range p.settersOf(shop.Modes[mode].Machine) {
				use(op, setter, false)
			}
			ways, contested := int64(perWay), contested(shop, op, mode)
			for _, need := range shop.NeedsOf(mode) {
				for _, helper := range need.Among {
					use(op, helper, single && len(need.Among) == 1)
				}
				ways = min(ways*int64(len(p.kinds(need, contested))), 2*mostPairs)
				total += int64(len(need.Among))
			}
			total += ways - perWay
		}
	}
	for machine, n := range all {
		total += p.sizeOf(int32(machine), n, sure[machine])
	}
	for job := int32(0); int(job) < shop.Jobs && total <= mostPairs; job++ {
		total += p.sizeOfArcs(job)
	}
	for _, material := range shop.Materials {
		total += int64(len(material.Deliveries))
	}
	return total
}

// sizeOf returns the size of a machine that so many operations may use, and so many surely do.
func (p *Problem) sizeOf(machine int32, all, sure int64) int64 {
	shop := p.shop
	if members := len(p.pools[machine]); members != 1 {
		return perUse * all * int64(min(members, 1))
	}
	pairs, certain := all*(all-1)/2, sure*(sure-1)/2
	if shop.IsCapacity(machine) {
		return perUse*all + ifMoved*pairs*min(p.weights.Moved, 1)
	}
	total := certain + ifOptional*(pairs-certain)
	if shop.IsOven(machine) {
		total += ifOven * pairs
	}
	if shop.Setups[machine].Longest > 0 {
		if total += ifNeighbours * pairs; shop.Calendar[machine] != nil {
			total += ifNeighbours * pairs
		}
	}
	if p.weights.Moved > 0 {
		total += ifMoved * pairs
	}
	return total
}

// sizeOfArcs returns the size of all that a job's operations wait for, and of its routes.
func (p *Problem) sizeOfArcs(job int32) (total int64) {
	shop := p.shop
	// width is how many ways an operation has to be at one end of an arc.
	width := func(op int32) int64 {
		if !shop.Has.Travel {
			return 1
		}
		return 2 * int64(len(shop.ModesOf(op)))
	}
	widthOfJob := func(job, end int32) (sum int64) {
		if !shop.Branches(job) {
			return width(end)
		}
		for op := shop.First[job]; op < shop.First[job+1]; op++ {
			sum += width(op)
		}
		return sum
	}
	for before, op := range shop.ChainArcs(job) {
		total += width(before)*width(op) - 1
	}
	for op := shop.First[job]; op < shop.First[job+1]; op++ {
		for _, other := range shop.LinksOf(op) {
			total += width(other) * width(op)
		}
		total += perUse * int64(len(shop.TakesOf(op))+len(shop.GivesOf(op)))
	}
	own := widthOfJob(job, shop.First[job])
	for i := 0; i < len(shop.Parts[job]) && total <= mostPairs; i++ {
		part := shop.Parts[job][i]
		total += widthOfJob(part, shop.Last(part)) * own
	}
	if shop.Has.Routes {
		total += int64(shop.Routes[job]) * int64(shop.First[job+1]-shop.First[job])
	}
	return total
}
