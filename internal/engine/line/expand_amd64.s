//go:build !purego

#include "textflag.h"

// STAGE times eight jobs at one stage, whose front, work done and rest are in Y6, Y7 and Y8.
#define STAGE(at, end, bound, idle) \
	VADDPS at(DI), Y6, Y9    \
	VMAXPS end, Y9, Y9       \
	VADDPS at(SI), Y9, end   \
	VADDPS Y8, Y9, Y10       \
	VMAXPS Y10, bound, bound \
	VSUBPS Y7, Y9, Y9        \
	VDIVPS end, Y9, Y9       \
	VADDPS Y9, idle, idle

// func expandAVX(bounds, idles, work, setups, front, done, rest []float32)
TEXT ·expandAVX(SB), NOSPLIT, $0-168
	MOVQ bounds_base+0(FP), R8
	MOVQ bounds_len+8(FP), CX
	MOVQ idles_base+24(FP), R9
	MOVQ work_base+48(FP), SI
	MOVQ setups_base+72(FP), DI
	MOVQ front_base+96(FP), R10
	MOVQ front_len+104(FP), DX
	MOVQ done_base+120(FP), R11
	MOVQ rest_base+144(FP), R12

block:
	VXORPS Y0, Y0, Y0
	VXORPS Y1, Y1, Y1
	VXORPS Y2, Y2, Y2
	VXORPS Y3, Y3, Y3
	VXORPS Y4, Y4, Y4
	VXORPS Y5, Y5, Y5
	XORQ   AX, AX

stage:
	VBROADCASTSS (R10)(AX*4), Y6
	VBROADCASTSS (R11)(AX*4), Y7
	VBROADCASTSS (R12)(AX*4), Y8
	STAGE(0, Y0, Y1, Y2)
	STAGE(32, Y3, Y4, Y5)
	ADDQ         $64, SI
	ADDQ         $64, DI
	INCQ         AX
	CMPQ         AX, DX
	JLT          stage

	VMOVUPS Y1, (R8)
	VMOVUPS Y4, 32(R8)
	VMOVUPS Y2, (R9)
	VMOVUPS Y5, 32(R9)
	ADDQ    $64, R8
	ADDQ    $64, R9
	SUBQ    $16, CX
	JGT     block
	VZEROUPPER
	RET
