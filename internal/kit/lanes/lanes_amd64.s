//go:build !purego

#include "textflag.h"

// func extendAVX2(cells *int32, stride int, order *int32, count int, next, dur *int32)
TEXT ·extendAVX2(SB), NOSPLIT, $0-48
	MOVQ cells+0(FP), DI
	MOVQ stride+8(FP), R8
	MOVQ order+16(FP), SI
	MOVQ count+24(FP), CX
	MOVQ next+32(FP), R9
	MOVQ dur+40(FP), R10

node:
	MOVL         -4(SI)(CX*4), AX
	MOVL         (R9)(AX*4), BX
	VPBROADCASTD (R10)(AX*4), Y0
	IMULQ        R8, AX
	IMULQ        R8, BX
	ADDQ         DI, AX           // the row of v
	ADDQ         DI, BX           // the row of next[v]
	LEAQ         (AX)(R8*1), DX   // its end, and the row of v+1

lanes:
	VMOVDQU (AX)(R8*1), Y1
	VMOVDQU 32(AX)(R8*1), Y2
	VPMAXSD (BX), Y1, Y1
	VPMAXSD 32(BX), Y2, Y2
	VPADDD  Y0, Y1, Y1
	VPADDD  Y0, Y2, Y2
	VMOVDQU Y1, (AX)
	VMOVDQU Y2, 32(AX)
	ADDQ    $64, AX
	ADDQ    $64, BX
	CMPQ    AX, DX
	JB      lanes
	DECQ    CX
	JNZ     node
	VZEROUPPER
	RET

// COST adds the cost of eight lanes to Y7. Y5 holds the old path's time, AX points to its row's
// chunk, and BX to that of Done.
#define COST(longest, at) \
	VMOVDQU   at(BX), Y2;            \
	VPADDD    at(AX), Y5, Y3;        \
	VPCMPGTD  Y3, Y2, Y3;            \
	VPADDD    longest, Y2, Y4;       \
	VPSRAD    $1, Y4, Y4;            \
	VPBLENDVB Y3, Y2, Y4, Y4;        \
	VPMAXSD   longest, Y4, Y4;       \
	VPMAXSD   at(BX)(R8*1), Y4, Y4;  \
	VPMULLD   at(BX)(R8*2), Y4, Y4;  \
	VPADDD    Y4, Y7, Y7

// func priceAVX2(cells *int32, stride int, done *int32, detours *Detour, count int, paths *Path)
TEXT ·priceAVX2(SB), NOSPLIT, $0-48
	MOVQ cells+0(FP), DI
	MOVQ stride+8(FP), R8
	MOVQ done+16(FP), R9
	MOVQ detours+24(FP), R10
	MOVQ count+32(FP), CX
	MOVQ paths+40(FP), SI

detour:
	MOVL         8(R10), AX
	LEAQ         (SI)(AX*8), R11 // the end of its paths
	VPBROADCASTD (R10), Y5
	VPXOR        Y7, Y7, Y7
	XORQ         R12, R12        // the chunk's offset in a row

chunk:
	LEAQ  (DI)(R12*1), R13
	MOVQ  SI, DX
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1

path:
	VPBROADCASTD (DX), Y2
	MOVL         4(DX), AX
	IMULQ        R8, AX
	VPADDD       (R13)(AX*1), Y2, Y3
	VPADDD       32(R13)(AX*1), Y2, Y4
	VPMAXSD      Y3, Y0, Y0
	VPMAXSD      Y4, Y1, Y1
	ADDQ         $8, DX
	CMPQ         DX, R11
	JB           path

	MOVL  4(R10), AX
	IMULQ R8, AX
	ADDQ  R13, AX
	LEAQ  (R9)(R12*1), BX
	COST(Y0, 0)
	COST(Y1, 32)
	ADDQ  $64, R12
	CMPQ  R12, R8
	JB    chunk

	VEXTRACTI128 $1, Y7, X0
	VPADDD       X0, X7, X0
	VPSHUFD      $0x4e, X0, X1
	VPADDD       X1, X0, X0
	VPSHUFD      $0xb1, X0, X1
	VPADDD       X1, X0, X0
	VMOVD        X0, 12(R10)
	MOVQ         R11, SI
	ADDQ         $16, R10
	DECQ         CX
	JNZ          detour
	VZEROUPPER
	RET
