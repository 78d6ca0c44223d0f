package flat

// The root package's Shop, Timetable and Run embed these handles. The unexported methods that they
// gain let this module's packages reach the arrays, while the public API shows none of it.

// ShopHandle holds a Shop.
type ShopHandle struct{ shop Shop }

func (h *ShopHandle) flatShop() *Shop { return &h.shop }

// Of returns the arrays of a *jobshop.Shop.
func Of(shop interface{ flatShop() *Shop }) *Shop { return shop.flatShop() }

// TimesHandle holds a Times.
type TimesHandle struct{ times Times }

func (h *TimesHandle) flatTimes() *Times { return &h.times }

// TimesOf returns the arrays of a *jobshop.Timetable.
func TimesOf(timetable interface{ flatTimes() *Times }) *Times { return timetable.flatTimes() }

// WeightsHandle holds Weights.
type WeightsHandle struct{ weights Weights }

func (h *WeightsHandle) flatWeights() *Weights { return &h.weights }

// WeightsOf returns the objective of a *jobshop.Run.
func WeightsOf(run interface{ flatWeights() *Weights }) *Weights { return run.flatWeights() }
