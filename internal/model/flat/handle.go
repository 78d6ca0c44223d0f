package flat

// The root package's Shop and Timetable embed these handles. The unexported methods that they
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
