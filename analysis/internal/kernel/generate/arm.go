package main

import "fmt"

// arm emits NEON. It keeps a pointer to each row of a and b, and works out
// those of c, which the inner loops do not touch, as it needs them.
type arm struct {
	*listing
	element  int
	pointers map[string]int
}

const (
	armAddress       = "R25"
	armFirstConstant = 16
	armSpare         = 31
)

var armScalars = map[string]int{
	"tile": 0, "a": 1, "b": 7, "c": 11, "aRow": 12, "bRow": 13, "cRow": 14, "aStep": 15,
	"depth": 19, "count": 20, "ahead": 21, "aheadStep": 22,
}

func (*arm) scalar(field string) string { return fmt.Sprint("R", armScalars[field]) }

func (a *arm) shape() shape {
	return shape{element: a.element, vector: 16, mulVectors: 4, streamedRows: 4}
}

func (a *arm) begin(fields ...string) {
	a.pointers = map[string]int{}
	a.line("MOVD t+0(FP), R0")
	for _, field := range fields {
		a.fetch(field)
	}
}

func (a *arm) end()               { a.line("RET") }
func (a *arm) fetch(field string) { a.line("MOVD tile_%s(R0), %s", field, a.scalar(field)) }
func (a *arm) save(field string)  { a.line("MOVD %s, tile_%s(R0)", a.scalar(field), field) }

func (a *arm) rows(base string, n int) {
	if base == "c" {
		return
	}
	a.pointers[base] = n
	for row := 1; row < n; row++ {
		a.line("ADD %s, R%d, R%d", a.scalar(base+"Row"), armScalars[base]+row-1, armScalars[base]+row)
	}
}

func (a *arm) addToRows(base, amount string) {
	for row := range max(1, a.pointers[base]) {
		a.line("ADD %s, R%d", amount, armScalars[base]+row)
	}
}

func (a *arm) advance(base, by string)     { a.addToRows(base, a.scalar(by)) }
func (a *arm) step(base string, bytes int) { a.addToRows(base, fmt.Sprint("$", bytes)) }

func (a *arm) skipRows(base string, n int) {
	a.line("ADD %s, R%d, %s", a.scalar(base+"Row"), armScalars[base]+n-1, a.scalar(base))
}

func (a *arm) repeat(counter string, body func()) {
	top := a.newLabel("loop")
	a.place(top)
	body()
	a.line("SUB $1, %s", a.scalar(counter))
	a.line("CBNZ %s, %s", a.scalar(counter), top)
}

func (a *arm) unlessZero(field string, body func()) {
	after := a.newLabel("skip")
	a.line("CBZ %s, %s", a.scalar(field), after)
	body()
	a.place(after)
}

func (a *arm) prefetch() {
	a.line("PRFM (%s), PLDL2KEEP", a.scalar("ahead"))
	a.advance("ahead", "aheadStep")
}

func (a *arm) pointer(base string, row int) string {
	if base != "c" || row == 0 {
		return fmt.Sprint("R", armScalars[base]+row)
	}
	if row == 1 {
		a.line("ADD %s, %s, %s", a.scalar("cRow"), a.scalar("c"), armAddress)
		return armAddress
	}
	a.line("MOVD $%d, %s", row, armAddress)
	a.line("MADD %[1]s, %[2]s, %[3]s, %[3]s", a.scalar("cRow"), a.scalar("c"), armAddress)
	return armAddress
}

func (*arm) constant(i int) int { return armFirstConstant + i }

func (a *arm) loadConstants(n int) {
	for i := range n {
		a.load(a.constant(i), "b", 0, 4*i)
	}
}

func (a *arm) lanes() string { return map[int]string{4: "S4", 8: "D2"}[a.element] }

func (a *arm) zero(v int)        { a.line("VMOVI $0, V%d.B16", v) }
func (a *arm) move(dst, src int) { a.line("VMOV V%d.B16, V%d.B16", src, dst) }

func (a *arm) load(v int, base string, row, vector int) {
	a.line("FMOVQ %d(%s), F%d", 16*vector, a.pointer(base, row), v)
}

func (a *arm) store(v int, base string, row, vector int) {
	a.line("FMOVQ F%d, %d(%s)", v, 16*vector, a.pointer(base, row))
}

func (a *arm) broadcast(v int, base string, row int) {
	a.line("VLD1R (%s), [V%d.%s]", a.pointer(base, row), v, a.lanes())
}

// Go's assembler has no names for these; the words are their 4S forms.
var armWords = map[string]uint32{
	"add": 0x4E20D400, "sub": 0x4EA0D400, "mul": 0x6E20DC00, "div": 0x6E20FC00, "max": 0x4E20F400, "addp": 0x6E20D400,
}

func (a *arm) encoded(op string, element, dst, x, y int) {
	const doubleBit = 22
	a.line("WORD $%#x // f%s v%d, v%d, v%d", armWords[op]|uint32(element/8<<doubleBit|y<<16|x<<5|dst), op, dst, x, y)
}

func (a *arm) three(mnemonic, lanes string, dst, x, y int) {
	a.line("%[1]s V%[3]d.%[2]s, V%[4]d.%[2]s, V%[5]d.%[2]s", mnemonic, lanes, y, x, dst)
}

func (a *arm) apply(op string, dst, x, y int) {
	switch op {
	case "and":
		a.three("VAND", "B16", dst, x, y)
	case "xor":
		a.three("VEOR", "B16", dst, x, y)
	case "addInteger":
		a.three("VADD", "S4", dst, x, y)
	default:
		a.encoded(op, a.element, dst, x, y)
	}
}

func (a *arm) addProduct(dst, x, y int) { a.three("VFMLA", a.lanes(), dst, x, y) }
func (a *arm) subProduct(dst, x, y int) { a.three("VFMLS", a.lanes(), dst, x, y) }
func (a *arm) toExponent(dst, src int)  { a.line("VSHL $23, V%d.S4, V%d.S4", src, dst) }

func (a *arm) horner(dst, x, c int) {
	a.move(armSpare, c)
	a.addProduct(armSpare, dst, x)
	a.move(dst, armSpare)
}

func (a *arm) addSums(v, row, spare int) {
	const widenLow, widenHigh = 0x0E617800, 0x4E617800
	a.apply("addp", v, v, v+1)
	a.apply("addp", v+1, v+2, v+3)
	if a.element == 4 {
		a.apply("addp", v, v, v+1)
		a.line("WORD $%#x // fcvtl2 v%d, v%d", widenHigh|v<<5|(v+1), v+1, v)
		a.line("WORD $%#x // fcvtl v%d, v%d", widenLow|v<<5|v, v, v)
	}
	for pair := range 2 {
		a.load(spare, "c", row, pair)
		a.encoded("add", 8, spare, spare, v+pair)
		a.store(spare, "c", row, pair)
	}
}
