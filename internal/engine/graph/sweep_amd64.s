//go:build !purego

#include "textflag.h"

// NODE finds the path of the node at an address, from its job neighbour, which is so many bytes away,
// and from its machine neighbour.
#define NODE(at, job, paths, links) \
	MOVL    at, AX               \
	MOVL    (links)(AX*4), BX    \
	MOVL    job(paths)(AX*4), CX \
	MOVL    (paths)(BX*4), BX    \
	CMPL    BX, CX               \
	CMOVLGT BX, CX               \
	ADDL    (R10)(AX*4), CX      \
	MOVL    CX, (paths)(AX*4)

// func sweep32(heads, tails []int32, end, tail, dur, prev, next unsafe.Pointer)
TEXT ·sweep32(SB), NOSPLIT, $0-88
	MOVQ end+48(FP), R8
	MOVQ tail+56(FP), R9
	MOVQ dur+64(FP), R10
	MOVQ prev+72(FP), R11
	MOVQ next+80(FP), R12

	// The heads run from SI up to R13, and the tails from DI down, with DX of them left.
	MOVQ heads_base+0(FP), SI
	MOVQ heads_len+8(FP), R13
	MOVQ tails_base+24(FP), DI
	MOVQ tails_len+32(FP), DX
	LEAQ (DI)(DX*4), DI
	MOVQ R13, R15
	LEAQ (SI)(R13*4), R13
	CMPQ DX, R15
	CMOVQLT DX, R15
	SUBQ R15, DX
	TESTQ R15, R15
	JZ   heads

both:
	NODE((SI), -4, R8, R11)
	NODE(-4(DI), 4, R9, R12)
	ADDQ $4, SI
	SUBQ $4, DI
	DECQ R15
	JNZ  both

heads:
	CMPQ SI, R13
	JAE  tails
	NODE((SI), -4, R8, R11)
	ADDQ $4, SI
	JMP  heads

tails:
	DECQ DX
	JS   done
	NODE(-4(DI), 4, R9, R12)
	SUBQ $4, DI
	JMP  tails

done:
	RET
