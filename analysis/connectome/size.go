package connectome

// Bytes returns the memory that the edges take.
func (e Edges) Bytes() int64 { return int64(4*len(e.single) + 8*len(e.double)) }
