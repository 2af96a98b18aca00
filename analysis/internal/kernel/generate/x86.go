package main

import "fmt"

// x86 emits AVX2 with FMA, or AVX-512 if wide.
type x86 struct {
	*listing
	element int
	wide    bool
	tall    map[string]bool // matrices that need a second pointer, at their row 3
}

var x86Scalars = map[string]string{
	"a": "AX", "b": "BX", "c": "CX", "a3": "DX", "b3": "SI", "c3": "DI",
	"aRow": "R8", "bRow": "R9", "cRow": "R10", "depth": "R11", "count": "R12", "ahead": "R13", "tile": "R14",
}

// scalar leaves in memory the fields that are only ever added to others.
func (x *x86) scalar(field string) string {
	if register, ok := x86Scalars[field]; ok {
		return register
	}
	return x.inTile(field)
}

func (*x86) inTile(field string) string { return "tile_" + field + "(" + x86Scalars["tile"] + ")" }

func (x *x86) shape() shape {
	if x.wide {
		return shape{element: x.element, vector: 64, mulVectors: 4, streamedRows: 4}
	}
	return shape{element: x.element, vector: 32, mulVectors: 2, streamedRows: 2}
}

func (x *x86) begin(fields ...string) {
	x.tall = map[string]bool{}
	x.line("MOVQ t+0(FP), %s", x.scalar("tile"))
	for _, field := range fields {
		if x86Scalars[field] != "" {
			x.fetch(field)
		}
	}
}

func (x *x86) end()               { x.line("VZEROUPPER"); x.line("RET") }
func (x *x86) fetch(field string) { x.line("MOVQ %s, %s", x.inTile(field), x.scalar(field)) }
func (x *x86) save(field string)  { x.line("MOVQ %s, %s", x.scalar(field), x.inTile(field)) }

func (x *x86) rows(base string, n int) {
	if x.tall[base] = n > 3; n > 3 {
		x.line("LEAQ (%s)(%s*2), %s", x.scalar(base), x.scalar(base+"Row"), x.scalar(base+"3"))
		x.line("ADDQ %s, %s", x.scalar(base+"Row"), x.scalar(base+"3"))
	}
}

func (x *x86) addToRows(base, amount string) {
	x.line("ADDQ %s, %s", amount, x.scalar(base))
	if x.tall[base] {
		x.line("ADDQ %s, %s", amount, x.scalar(base+"3"))
	}
}

func (x *x86) advance(base, by string)     { x.addToRows(base, x.scalar(by)) }
func (x *x86) step(base string, bytes int) { x.addToRows(base, fmt.Sprint("$", bytes)) }

func (x *x86) skipRows(base string, n int) {
	x.line("LEAQ (%[1]s)(%[2]s*%[3]d), %[1]s", x.scalar(base), x.scalar(base+"Row"), n)
}

func (x *x86) repeat(counter string, body func()) {
	top := x.newLabel("loop")
	x.place(top)
	body()
	x.line("DECQ %s", x.scalar(counter))
	x.line("JNZ %s", top)
}

func (x *x86) unlessZero(field string, body func()) {
	after := x.newLabel("skip")
	x.line("TESTQ %[1]s, %[1]s", x.scalar(field))
	x.line("JZ %s", after)
	body()
	x.place(after)
}

func (x *x86) prefetch() {
	x.line("PREFETCHT1 (%s)", x.scalar("ahead"))
	x.advance("ahead", "aheadStep")
}

func (x *x86) address(base string, row, vector int) string {
	pointer := x.scalar(base)
	if row >= 3 {
		pointer = x.scalar(base + "3")
	}
	address := fmt.Sprintf("%d(%s)", vector*x.shape().vector, pointer)
	if row%3 > 0 {
		address += fmt.Sprintf("(%s*%d)", x.scalar(base+"Row"), row%3)
	}
	return address
}

// Constants are read from memory, and numbered below zero.
func (*x86) constant(i int) int { return -1 - i }
func (*x86) loadConstants(int)  {}

func (x *x86) operand(v int) string {
	switch {
	case v < 0:
		return fmt.Sprintf("%d(%s)", 64*(-1-v), x.scalar("b"))
	case x.wide:
		return fmt.Sprint("Z", v)
	}
	return fmt.Sprint("Y", v)
}

func (x *x86) precision() string { return map[int]string{4: "S", 8: "D"}[x.element] }

func (x *x86) three(mnemonic string, dst, a, b int) {
	x.line("%s %s, %s, %s", mnemonic, x.operand(b), x.operand(a), x.operand(dst))
}

func (x *x86) zero(v int)        { x.apply("xor", v, v, v) }
func (x *x86) move(dst, src int) { x.line("VMOVUPS %s, %s", x.operand(src), x.operand(dst)) }

func (x *x86) load(v int, base string, row, vector int) {
	x.line("VMOVUPS %s, %s", x.address(base, row, vector), x.operand(v))
}

func (x *x86) store(v int, base string, row, vector int) {
	x.line("VMOVUPS %s, %s", x.operand(v), x.address(base, row, vector))
}

func (x *x86) broadcast(v int, base string, row int) {
	x.line("VBROADCASTS%s %s, %s", x.precision(), x.address(base, row, 0), x.operand(v))
}

var x86Operations = map[string]string{
	"add": "VADDP", "sub": "VSUBP", "mul": "VMULP", "div": "VDIVP", "max": "VMAXP", "and": "VANDP", "xor": "VXORP",
}

func (x *x86) apply(op string, dst, a, b int) {
	if op == "addInteger" {
		x.three("VPADDD", dst, a, b)
		return
	}
	x.three(x86Operations[op]+x.precision(), dst, a, b)
}

func (x *x86) addProduct(dst, a, b int) { x.three("VFMADD231P"+x.precision(), dst, a, b) }
func (x *x86) subProduct(dst, a, b int) { x.three("VFNMADD231P"+x.precision(), dst, a, b) }
func (x *x86) horner(dst, a, c int)     { x.three("VFMADD213P"+x.precision(), dst, a, c) }
func (x *x86) toExponent(dst, src int)  { x.line("VPSLLD $23, %s, %s", x.operand(src), x.operand(dst)) }

// fold sets v to the sums of neighbouring lanes of v and of other, interleaved.
func (x *x86) fold(precision string, v, other, spare int) {
	x.three("VUNPCKHP"+precision, spare, v, other)
	x.three("VUNPCKLP"+precision, v, v, other)
	x.apply("add", v, v, spare)
}

func (x *x86) addSums(v, row, spare int) {
	size := "X"
	if x.wide {
		size = "Y"
		x.sumFour(v, spare)
	} else {
		x.sumTwo(v, spare)
	}
	x.line("VADDPD %[1]s, %[2]s%[3]d, %[2]s%[3]d", x.address("c", row, 0), size, v)
	x.line("VMOVUPD %s%d, %s", size, v, x.address("c", row, 0))
}

func (x *x86) sumTwo(v, spare int) {
	x.fold(x.precision(), v, v+1, spare)
	x.line("VEXTRACTF128 $1, Y%d, X%d", v, spare)
	if x.element == 4 {
		x.line("VADDPS X%[1]d, X%[2]d, X%[2]d", spare, v)
		x.line("VCVTPS2PD X%[1]d, Y%[1]d", v)
		x.line("VEXTRACTF128 $1, Y%d, X%d", v, spare)
	}
	x.line("VADDPD X%[1]d, X%[2]d, X%[2]d", spare, v)
}

func (x *x86) sumFour(v, spare int) {
	x.fold(x.precision(), v, v+1, spare)
	x.fold(x.precision(), v+2, v+3, spare)
	if x.element == 8 {
		for _, pick := range []struct{ other, odd, even int }{{v + 2, 0xDD, 0x88}, {v, 0x0D, 0x08}} {
			x.three(fmt.Sprintf("VSHUFF64X2 $%#x,", pick.odd), spare, v, pick.other)
			x.three(fmt.Sprintf("VSHUFF64X2 $%#x,", pick.even), v, v, pick.other)
			x.apply("add", v, v, spare)
		}
		return
	}
	x.fold("D", v, v+2, spare)
	x.line("VEXTRACTF64X4 $1, Z%d, Y%d", v, spare)
	x.line("VADDPS Y%[1]d, Y%[2]d, Y%[2]d", spare, v)
	x.line("VCVTPS2PD Y%[1]d, Z%[1]d", v)
	x.line("VEXTRACTF64X4 $1, Z%d, Y%d", v, spare)
	x.line("VADDPD Y%[1]d, Y%[2]d, Y%[2]d", spare, v)
}
