package atlas

import "slices"

// NetworkCodes numbers each region's network from 0, in order of appearance,
// and gives -1 to a region with none. If no region has one, they all form one
// network, "all".
func NetworkCodes(regions []Region) (codes []int, names []string) {
	codes = make([]int, len(regions))
	for i, region := range regions {
		if region.Network != "" && !slices.Contains(names, region.Network) {
			names = append(names, region.Network)
		}
		codes[i] = slices.Index(names, region.Network)
	}
	if names == nil {
		return make([]int, len(regions)), []string{"all"}
	}
	return codes, names
}
