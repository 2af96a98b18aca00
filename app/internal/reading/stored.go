package reading

import (
	"bytes"
	"encoding/gob"

	"github.com/braid/braid/analysis/connectome"
)

// Encode returns the connectome as bytes for this machine's cache.
func (c *Connectome) Encode() []byte {
	edges := bytesOf(c.Edges.Values())
	stored := bytes.NewBuffer(make([]byte, 0, len(edges)+1<<14))
	_ = gob.NewEncoder(stored).Encode(header{c.Facts, c.Digest, c.Edges.Len()}) // plain fields always encode
	stored.Write(edges)
	return stored.Bytes()
}

type header struct {
	Facts  Facts
	Digest uint64
	Edges  int
}

// Decode undoes Encode, or returns nil.
func Decode(data []byte) *Connectome {
	var h header
	stored := bytes.NewBuffer(data)
	if gob.NewDecoder(stored).Decode(&h) != nil || stored.Len() != 8*h.Edges {
		return nil
	}
	edges := make([]float64, h.Edges)
	copy(bytesOf(edges), stored.Bytes())
	return &Connectome{Facts: h.Facts, Digest: h.Digest, Edges: connectome.NewEdges(edges)}
}
