package anneal

const tFirst, tRise, tMost, tEase, tLeast, tMargin = 2, 1.2, 1000, 0.98, 0.5, 0.3
