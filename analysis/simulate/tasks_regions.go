package simulate

// The networks of the simulated parcellation: Yeo's seven and the subcortex.
const (
	visual = iota
	somatomotor
	dorsalAttention
	ventralAttention
	limbic
	frontoparietal
	defaultMode
	subcortical
)

var networkNames = [...]string{
	"Visual", "Somatomotor", "Dorsal attention", "Ventral attention",
	"Limbic", "Frontoparietal", "Default", "Subcortical",
}

// The planted circuits: the two task traits, and what patients have less of.
const (
	attentionCircuit = iota
	controlCircuit
	illnessCircuit
	circuitCount
)

// site is a region of the right hemisphere; the left one is its mirror image.
type site struct {
	name    string
	network int
	centre  [3]float64            // approximate MNI millimetres
	part    [circuitCount]float64 // how much it takes part in each circuit
}

type parts = [circuitCount]float64

var sites = []site{
	{"calcarine", visual, [3]float64{10, -86, 4}, parts{0.8}},
	{"cuneus", visual, [3]float64{8, -80, 28}, parts{0.6}},
	{"lingual", visual, [3]float64{14, -66, -6}, parts{0.5}},
	{"occipital pole", visual, [3]float64{20, -98, 0}, parts{0.9}},
	{"fusiform", visual, [3]float64{30, -62, -14}, parts{0.8}},
	{"lateral occipital", visual, [3]float64{42, -80, 4}, parts{1}},
	{"superior occipital", visual, [3]float64{26, -86, 24}, parts{1}},
	{"inferior occipital", visual, [3]float64{32, -84, -14}, parts{0.9}},

	{"precentral hand", somatomotor, [3]float64{38, -18, 62}, parts{0.5, 0, 0.9}},
	{"precentral face", somatomotor, [3]float64{56, -6, 36}, parts{0, 0, 1}},
	{"postcentral", somatomotor, [3]float64{50, -24, 52}, parts{0, 0, 1}},
	{"paracentral", somatomotor, [3]float64{6, -28, 62}, parts{0, 0, 0.8}},
	{"superior postcentral", somatomotor, [3]float64{22, -36, 68}, parts{0.4, 0, 0.6}},
	{"superior temporal", somatomotor, [3]float64{60, -22, 6}, parts{0, 0, 0.9}},
	{"central operculum", somatomotor, [3]float64{56, -12, 16}, parts{0, 0, 0.8}},

	{"frontal eye field", dorsalAttention, [3]float64{26, -4, 60}, parts{0.9}},
	{"superior parietal", dorsalAttention, [3]float64{20, -60, 62}, parts{1}},
	{"anterior intraparietal", dorsalAttention, [3]float64{38, -42, 52}, parts{0.8}},
	{"posterior intraparietal", dorsalAttention, [3]float64{26, -70, 46}, parts{1}},
	{"temporo-occipital", dorsalAttention, [3]float64{50, -66, -2}, parts{0.8}},
	{"inferior precentral", dorsalAttention, [3]float64{52, 8, 30}, parts{0.6, 0.4}},
	{"dorsal precuneus", dorsalAttention, [3]float64{8, -52, 58}, parts{0.5}},

	{"anterior insula", ventralAttention, [3]float64{36, 18, 2}, parts{0, 0.8}},
	{"middle insula", ventralAttention, [3]float64{40, -2, -2}, parts{0, 0, 0.7}},
	{"dorsal cingulate", ventralAttention, [3]float64{6, 14, 38}, parts{0, 0.7}},
	{"supramarginal", ventralAttention, [3]float64{58, -36, 32}, parts{}},
	{"supplementary motor", ventralAttention, [3]float64{8, 0, 62}, parts{0, 0, 0.6}},
	{"frontal operculum", ventralAttention, [3]float64{52, 10, 8}, parts{}},

	{"medial orbitofrontal", limbic, [3]float64{8, 38, -20}, parts{}},
	{"lateral orbitofrontal", limbic, [3]float64{24, 30, -17}, parts{0, 0.4}},
	{"temporal pole", limbic, [3]float64{36, 12, -34}, parts{}},
	{"entorhinal", limbic, [3]float64{26, -6, -32}, parts{}},
	{"anterior inferior temporal", limbic, [3]float64{50, -14, -32}, parts{}},

	{"dorsolateral prefrontal", frontoparietal, [3]float64{42, 30, 32}, parts{0, 1}},
	{"lateral frontal pole", frontoparietal, [3]float64{32, 56, 8}, parts{0, 0.9}},
	{"inferior frontal", frontoparietal, [3]float64{46, 40, 8}, parts{0, 0.9}},
	{"posterior middle frontal", frontoparietal, [3]float64{36, 12, 54}, parts{0, 0.8}},
	{"inferior parietal", frontoparietal, [3]float64{48, -52, 46}, parts{0, 1}},
	{"posterior inferior temporal", frontoparietal, [3]float64{58, -50, -14}, parts{0, 0.6}},
	{"presupplementary motor", frontoparietal, [3]float64{6, 28, 46}, parts{0, 0.8}},

	{"posterior cingulate", defaultMode, [3]float64{6, -48, 28}, parts{0, 0.9}},
	{"precuneus", defaultMode, [3]float64{6, -62, 38}, parts{0, 0.8}},
	{"medial prefrontal", defaultMode, [3]float64{6, 52, 4}, parts{0, 0.8}},
	{"dorsomedial prefrontal", defaultMode, [3]float64{10, 52, 36}, parts{0, 0.7}},
	{"angular", defaultMode, [3]float64{48, -64, 32}, parts{0, 1}},
	{"middle temporal", defaultMode, [3]float64{60, -14, -16}, parts{0, 0.5}},
	{"posterior middle temporal", defaultMode, [3]float64{62, -40, 0}, parts{}},
	{"superior frontal", defaultMode, [3]float64{22, 30, 50}, parts{0, 0.7}},
	{"parahippocampal", defaultMode, [3]float64{26, -34, -16}, parts{}},
	{"pars orbitalis", defaultMode, [3]float64{46, 30, -10}, parts{}},

	{"thalamus", subcortical, [3]float64{11, -18, 7}, parts{0.6, 0, 1}},
	{"caudate", subcortical, [3]float64{13, 10, 10}, parts{0, 0.7}},
	{"putamen", subcortical, [3]float64{25, 2, 0}, parts{0, 0, 0.8}},
	{"pallidum", subcortical, [3]float64{19, -4, -1}, parts{}},
	{"hippocampus", subcortical, [3]float64{27, -21, -14}, parts{}},
	{"amygdala", subcortical, [3]float64{23, -4, -18}, parts{}},
	{"accumbens", subcortical, [3]float64{9, 11, -7}, parts{}},
}

// TaskRegion is a region of the simulated parcellation. Its name and place are
// anatomically plausible, and belong to no published atlas.
type TaskRegion struct {
	Name, Network string
	Hemisphere    string     // "L" or "R"
	Centre        [3]float64 // MNI millimetres
}

// taskRegions lists the left hemisphere, then the right.
func taskRegions() []TaskRegion {
	var regions []TaskRegion
	for _, side := range []string{"L", "R"} {
		for _, s := range sites {
			if side == "L" {
				s.centre[0] = -s.centre[0]
			}
			regions = append(regions, TaskRegion{side + " " + s.name, networkNames[s.network], side, s.centre})
		}
	}
	return regions
}

func siteOf(region int) site { return sites[region%len(sites)] }
