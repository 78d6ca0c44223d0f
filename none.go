package jobshop

// None asks for zero in an optimizer's parameter, where 0 itself stands for the default: no
// mutation, no inertia, no back jumps. A parameter that takes it says so, and any other refuses it.
const None = -1 << 31
