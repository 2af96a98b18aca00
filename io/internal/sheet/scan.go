package sheet

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"
)

const (
	mostDigits = 19 // fit a uint64
	mostPower  = 64
)

// powers[mostPower+e] holds 10^e as fraction x 2^exponent, where the fraction
// is rounded down and has its top bit set.
var powers = func() (table [2*mostPower + 1]struct {
	fraction uint64
	exponent int
},
) {
	for i := range table {
		exact, _ := new(big.Rat).SetString("1e" + strconv.Itoa(i-mostPower))
		power := new(big.Float).SetPrec(64).SetMode(big.ToZero).SetRat(exact)
		table[i].exponent = power.MantExp(nil) - 64
		table[i].fraction, _ = power.SetMantExp(power, -table[i].exponent).Uint64()
	}
	return table
}()

// scanPlain reads a number such as -1.25e-3 from text[at:] and returns the
// index after it, or -1 if none begins there. It gives the same bits as
// strconv.ParseFloat, but finds the end and the value in one pass.
func scanPlain(text string, at int, mark byte) (value float64, end int) {
	start := at
	sign := uint64(0)
	if at < len(text) && text[at] == '-' {
		sign = 1 << 63
		at++
	}
	digitsFrom := at
	var mantissa uint64
	for ; at < len(text) && text[at]-'0' < 10; at++ {
		mantissa = mantissa*10 + uint64(text[at]-'0')
	}
	digits, power := at-digitsFrom, 0
	if at < len(text) && text[at] == mark {
		at++
		fractionFrom := at
		if digits <= 1 && mantissa == 0 {
			for at < len(text) && text[at] == '0' {
				at++
			}
		}
		significantFrom := at
		for at+8 <= len(text) {
			eight, ok := eightDigits(text[at : at+8])
			if !ok {
				break
			}
			mantissa, at = mantissa*1e8+eight, at+8
		}
		for ; at < len(text) && text[at]-'0' < 10; at++ {
			mantissa = mantissa*10 + uint64(text[at]-'0')
		}
		power = fractionFrom - at
		digits += at - significantFrom
	}
	if digits == 0 && power == 0 {
		return 0, -1
	}
	if at < len(text) && text[at]|0x20 == 'e' {
		var exponent int
		if exponent, at = scanExponent(text, at+1); at < 0 {
			return 0, -1
		}
		power += exponent
	}
	if digits <= mostDigits {
		if value, ok := scale(mantissa, power); ok {
			return math.Float64frombits(math.Float64bits(value) | sign), at
		}
	}
	value, err := strconv.ParseFloat(strings.Replace(text[start:at], ",", ".", 1), 64)
	if err != nil {
		return 0, -1
	}
	return value, at
}

func scanExponent(text string, at int) (exponent, end int) {
	sign := 1
	if at < len(text) && (text[at] == '-' || text[at] == '+') {
		if text[at] == '-' {
			sign = -1
		}
		at++
	}
	from := at
	for ; at < len(text) && text[at]-'0' < 10; at++ {
		exponent = min(exponent*10+int(text[at]-'0'), 1<<40)
	}
	if at == from {
		return 0, -1
	}
	return sign * exponent, at
}

// eightDigits converts eight digits at once (Lemire 2021).
func eightDigits(s string) (uint64, bool) {
	v := uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
	if ((v+0x4646464646464646)|(v-0x3030303030303030))&0x8080808080808080 != 0 {
		return 0, false
	}
	v -= 0x3030303030303030
	v = v*10 + v>>8
	return ((v&0xff000000ff)*(100+1000000<<32) + (v>>16&0xff000000ff)*(1+10000<<32)) >> 32, true
}

var exactPowers = [...]float64{1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// scale returns mantissa x 10^power correctly rounded, or false when that
// needs more than 64 bits to decide.
func scale(mantissa uint64, power int) (float64, bool) {
	if mantissa < 1<<53 && uint(-power) < uint(len(exactPowers)) {
		return float64(int64(mantissa)) / exactPowers[-power], true
	}
	if mantissa == 0 || power < -mostPower || power > mostPower {
		return 0, mantissa == 0
	}
	ten := powers[mostPower+power]
	shift := bits.LeadingZeros64(mantissa)
	product, _ := bits.Mul64(mantissa<<shift, ten.fraction)
	// The true value lies between low and low+2; if both round alike, so does it.
	low := int64(product >> 2)
	if float64(low) != float64(low+2) {
		return 0, false
	}
	return float64(low) * math.Float64frombits(uint64(1023+66+ten.exponent-shift)<<52), true
}
