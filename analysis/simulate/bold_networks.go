package simulate

// boldNetworks stand where well-known resting networks do, in MNI millimetres.
// Each is a Gaussian blob at every one of its sites.
var boldNetworks = [...]struct {
	name, domain string
	sites        [][3]float64
}{
	{"Thalamus", "Subcortical", bothSides(10, -20, 8)},
	{"Putamen", "Subcortical", bothSides(25, 4, -2)},
	{"Auditory", "Auditory", bothSides(56, -24, 6)},
	{"Hand", "Sensorimotor", bothSides(38, -22, 56)},
	{"Face", "Sensorimotor", bothSides(54, -2, 30)},
	{"Foot", "Sensorimotor", bothSides(5, -26, 64)},
	{"Medial visual", "Visual", bothSides(7, -84, 6)},
	{"Lateral visual", "Visual", bothSides(44, -72, 2)},
	{"Left control", "Control", [][3]float64{{-42, 28, 26}, {-48, -54, 40}}},
	{"Right control", "Control", [][3]float64{{42, 28, 26}, {48, -54, 40}}},
	{"Salience", "Control", bothSides(5, 20, 40)},
	{"Attention", "Control", bothSides(22, -64, 56)},
	{"Precuneus", "Default", bothSides(5, -54, 28)},
	{"Medial frontal", "Default", bothSides(6, 54, 6)},
	{"Hippocampus", "Default", bothSides(28, -24, -18)},
	{"Cerebellum", "Cerebellar", bothSides(26, -64, -34)},
}

func bothSides(x, y, z float64) [][3]float64 { return [][3]float64{{-x, y, z}, {x, y, z}} }

// boldTracts are the typical streamline counts between networks, numbered from 1
// as in the paper, whose network 2 is well connected, to 4 but not to 13, and
// whose network 15 hardly is.
var boldTracts = []struct {
	a, b  int
	count float64
}{
	{2, 4, 660}, {1, 2, 260}, {2, 5, 140}, {1, 3, 180}, {1, 7, 320}, {1, 16, 240}, {3, 5, 420}, {4, 6, 380},
	{5, 11, 110}, {6, 12, 300}, {6, 11, 220}, {7, 8, 720}, {8, 12, 340}, {9, 10, 560}, {9, 11, 280}, {10, 11, 260},
	{9, 12, 160}, {10, 12, 190}, {13, 14, 800}, {11, 14, 130}, {13, 15, 90}, {14, 15, 30}, {4, 16, 70},
}

// boldGroups follow the paper: contrast to noise, the spread of the maps, and
// the networks (from 1) of weaker amplitude. The last group's coupling of two
// unconnected networks is our addition, so that FNC has a difference to find.
var boldGroups = [...]struct {
	name               string
	cnr, cnrSD, spread float64
	weak               []int
	coupled            []int
}{
	{"A", 1.7, 0.2, 1.2, []int{6}, nil},
	{"B", 1.5, 0.4, 0.9, nil, nil},
	{"C", 1.1, 0.35, 1.3, []int{8, 11}, []int{3, 7}},
}

// boldBrain is a brain-shaped union of ellipsoids: a centre, then the radii.
var boldBrain = [][2][3]float64{
	{{0, -20, 18}, {70, 86, 60}},
	{{0, 22, 14}, {58, 50, 44}},
	{{0, -34, 34}, {60, 56, 46}},
	{{-44, -16, -14}, {26, 44, 28}},
	{{44, -16, -14}, {26, 44, 28}},
	{{0, -62, -30}, {52, 30, 26}},
}
