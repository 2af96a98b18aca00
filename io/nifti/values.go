package nifti

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// NIfTI datatype codes.
const (
	typeUint8    = 2
	typeInt16    = 4
	typeInt32    = 8
	typeFloat32  = 16
	typeFloat64  = 64
	typeInt8     = 256
	typeUint16   = 512
	typeUint32   = 768
	typeInt64    = 1024
	typeUint64   = 1280
	typeFloat128 = 1536
)

// encoding says how stored bytes become numbers.
type encoding struct {
	datatype, width  int
	bigEndian        bool
	slope, intercept float64
}

func (f *fields) encoding() (encoding, error) {
	e := encoding{datatype: f.datatype, bigEndian: f.order == binary.BigEndian, slope: 1}
	switch f.datatype {
	case typeUint8, typeInt8:
		e.width = 1
	case typeInt16, typeUint16:
		e.width = 2
	case typeInt32, typeUint32, typeFloat32:
		e.width = 4
	case typeInt64, typeUint64, typeFloat64:
		e.width = 8
	case typeFloat128:
		return e, fmt.Errorf("its voxels are 128-bit numbers, whose layout depends on the machine that wrote them; save it as float32 or float64")
	case 32, 1792, 2048:
		return e, fmt.Errorf("expected one real number a voxel, found complex numbers; save their magnitude")
	case 128, 2304:
		return e, fmt.Errorf("expected one real number a voxel, found colours (RGB); choose the image that it was drawn from")
	default:
		return e, fmt.Errorf("the header is damaged: %d is no NIfTI data type", f.datatype)
	}
	if finite(f.slope) && f.slope != 0 {
		e.slope = f.slope
		if finite(f.intercept) {
			e.intercept = f.intercept
		}
	}
	return e, nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// decode fills dst from raw, which it may reorder.
func decode[T float32 | float64](dst []T, raw []byte, e encoding) {
	if e.bigEndian {
		for at := 0; at < len(raw); at += e.width {
			slices.Reverse(raw[at : at+e.width])
		}
	}
	le, slope, intercept := binary.LittleEndian, e.slope, e.intercept
	switch e.datatype {
	case typeFloat32:
		for i := range dst {
			dst[i] = T(math.Float32frombits(le.Uint32(raw[4*i : 4*i+4])))
		}
		if slope != 1 || intercept != 0 {
			for i, v := range dst {
				dst[i] = T(float64(v)*slope + intercept)
			}
		}
	case typeInt16:
		for i := range dst {
			dst[i] = T(float64(int16(le.Uint16(raw[2*i:2*i+2])))*slope + intercept)
		}
	default:
		for i := range dst {
			dst[i] = T(number(raw[i*e.width:], e.datatype)*slope + intercept)
		}
	}
}

func number(raw []byte, datatype int) float64 {
	le := binary.LittleEndian
	switch datatype {
	case typeUint8:
		return float64(raw[0])
	case typeInt8:
		return float64(int8(raw[0]))
	case typeUint16:
		return float64(le.Uint16(raw))
	case typeInt32:
		return float64(int32(le.Uint32(raw)))
	case typeUint32:
		return float64(le.Uint32(raw))
	case typeInt64:
		return float64(int64(le.Uint64(raw)))
	case typeUint64:
		return float64(le.Uint64(raw))
	}
	return math.Float64frombits(le.Uint64(raw))
}
