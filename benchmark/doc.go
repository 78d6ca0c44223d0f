// Package benchmark measures optimizers. Choose it to compare algorithms or parameters, or to get
// a shop of any size without a file.
//
// [Generate] builds a shop from a name such as "ta41", "random-100x20-1" or "workshop-2000-1".
// [Repeat] solves one shop with several seeds, [Run] works through any list of trials side by side,
// and [Summarize] gives the statistics of the results.
// [ReadReferences] reads the best known costs that gaps are measured against.
package benchmark
