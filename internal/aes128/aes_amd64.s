//go:build !purego

#include "textflag.h"

// ROUND turns the round key in X0 into the next (FIPS 197 5.2), and stores it.
// X1 picks the last word, rotated, for each column. With all columns alike,
// AESENCLAST is then SubWord, and adds the round constant in X2.
#define ROUND(offset) \
	MOVO       X0, X3 \
	PSHUFB     X1, X3 \
	AESENCLAST X2, X3 \
	PSLLL      $1, X2 \
	MOVO       X0, X4 \
	PSLLO      $4, X4 \
	PXOR       X4, X0 \
	MOVO       X0, X4 \
	PSLLO      $8, X4 \
	PXOR       X4, X0 \
	PXOR       X3, X0 \
	MOVOU      X0, offset(DI)

// SPREAD fills a register with a word.
#define SPREAD(word, register) \
	MOVL   $word, AX \
	MOVQ   AX, register \
	PSHUFD $0, register, register

// func expandKey(key *lte.Key128, into *roundKeys)
TEXT ·expandKey(SB), NOSPLIT, $0-16
	MOVQ  key+0(FP), SI
	MOVQ  into+8(FP), DI
	MOVOU (SI), X0
	MOVOU X0, (DI)
	SPREAD(0x0c0f0e0d, X1)
	SPREAD(0x01, X2)
	ROUND(16)
	ROUND(32)
	ROUND(48)
	ROUND(64)
	ROUND(80)
	ROUND(96)
	ROUND(112)
	ROUND(128)
	SPREAD(0x1b, X2)
	ROUND(144)
	ROUND(160)
	RET

// func encryptBlock(keys *roundKeys, b *Block)
TEXT ·encryptBlock(SB), NOSPLIT, $0-16
	MOVQ  keys+0(FP), SI
	MOVQ  b+8(FP), DI
	MOVOU (DI), X0
	MOVOU (SI), X1
	PXOR  X1, X0
	MOVQ  $16, CX

round:
	MOVOU  (SI)(CX*1), X1
	AESENC X1, X0
	ADDQ   $16, CX
	CMPQ   CX, $160
	JB     round

	MOVOU      160(SI), X1
	AESENCLAST X1, X0
	MOVOU      X0, (DI)
	RET
