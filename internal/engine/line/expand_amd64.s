//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// STAGE times eight jobs at one stage, whose front, rest and work done are in Y8 to Y10.
#define STAGE(at, end, bound, idle, sum) \
	VADDPS at(DI), Y8, Y12   \
	VMAXPS end, Y12, Y12     \
	VADDPS at(SI), Y12, end  \
	VADDPS Y9, Y12, Y13      \
	VMAXPS Y13, bound, bound \
	VSUBPS Y10, Y12, Y12     \
	VDIVPS end, Y12, Y12     \
	VADDPS Y12, idle, idle   \
	VADDPS end, sum, sum

// STORE writes a block's two vectors to a field of the outlook.
#define STORE(field, low, high) \
	MOVQ    field(R8), AX   \
	VMOVUPS low, (AX)(CX*4) \
	VMOVUPS high, 32(AX)(CX*4)

// func expandAVX(o *outlook, work, setups, front []float32)
TEXT ·expandAVX(SB), NOSPLIT, $0-80
	MOVQ o+0(FP), R8
	MOVQ work_base+8(FP), SI
	MOVQ setups_base+32(FP), DI
	MOVQ front_base+56(FP), R9
	MOVQ front_len+64(FP), DX
	MOVQ outlook_rest(R8), R10
	MOVQ outlook_done(R8), R11
	XORQ CX, CX

block:
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	VXORPS Y6, Y6, Y6
	VXORPS Y7, Y7, Y7
	XORQ   AX, AX

stage:
	VBROADCASTSS (R9)(AX*4), Y8
	VBROADCASTSS (R10)(AX*4), Y9
	VBROADCASTSS (R11)(AX*4), Y10
	STAGE(0, Y0, Y1, Y2, Y3)
	STAGE(32, Y4, Y5, Y6, Y7)
	ADDQ         $64, SI
	ADDQ         $64, DI
	INCQ         AX
	CMPQ         AX, DX
	JLT          stage

	STORE(outlook_bounds, Y1, Y5)
	STORE(outlook_idles, Y2, Y6)
	STORE(outlook_sums, Y3, Y7)
	ADDQ $16, CX
	CMPQ CX, (outlook_bounds+8)(R8)
	JLT  block
	VZEROUPPER
	RET
