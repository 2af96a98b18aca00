package atlas

import "github.com/braid/braid/app/internal/setting"

// The keys of Settings that other files speak of.
const (
	keyAtlas      = "atlas"
	keyLabels     = "atlas_labels"
	keyOrder      = "order"
	keyMirror     = "mirror"
	keySurface    = "surface_left"
	keyInflated   = "inflated_left"
	keyNetworkMap = "network_map"
	keyTractogram = "tractogram"
)

// The ways of saying which row of the matrices is which region of the atlas.
const (
	orderAuto       = "auto"
	orderLabel      = "label"
	orderAtlas      = "atlas"
	orderLeftFirst  = "left_first"
	orderRightFirst = "right_first"
)

const besideLeft = "found beside the left one"

// Settings is the [brain] section of a study.
var Settings = setting.Section{Name: "brain", Settings: []setting.Setting{
	{Key: keyAtlas, Label: "Atlas", Kind: setting.Path, Unset: "none",
		Help: "Where the regions lie: a label volume, a CIFTI dlabel, the left FreeSurfer .annot or GIFTI label file, a BrainNet .node file or a table of coordinates."},
	{Key: "atlas_right", Label: "Atlas, right hemisphere", Kind: setting.Path, Unset: besideLeft, Advanced: true,
		Help: "The right hemisphere's .annot or GIFTI label file."},
	{Key: keyLabels, Label: "Atlas labels", Kind: setting.Path, Unset: "found beside the atlas", Advanced: true,
		Help: "A table with the name, and perhaps the network, of each label value in the atlas."},
	{Key: keyOrder, Label: "Region order", Kind: setting.Choice, Default: orderAuto,
		Choices: []string{orderAuto, orderLabel, orderAtlas, orderLeftFirst, orderRightFirst},
		Help: "Which row of the matrices is which region of the atlas. auto matches by name, else by label value, and never guesses. " +
			"label: by the table's label values, or row n is label n. atlas: rows follow the atlas's own order. " +
			"left_first, right_first: that order, one hemisphere after the other."},
	{Key: keyMirror, Label: "Mirror left and right", Kind: setting.Flag, Default: "false", Advanced: true,
		Help: "Change the sign of x, for coordinates or a label volume in which x grows towards the left."},
	{Key: keySurface, Label: "Left surface", Kind: setting.Path, Unset: "the built-in brain",
		Help: "The cortex to draw on: a GIFTI or FreeSurfer surface (midthickness, pial or white), or a BrainNet .nv of the whole brain. A surface atlas needs the surfaces that it was made for."},
	{Key: "surface_right", Label: "Right surface", Kind: setting.Path, Unset: besideLeft, Advanced: true,
		Help: "The right hemisphere's surface."},
	{Key: keyInflated, Label: "Left inflated surface", Kind: setting.Path, Unset: "none", Advanced: true,
		Help: "An inflated surface with the same vertices, which adds views that show the depths of the sulci."},
	{Key: "inflated_right", Label: "Right inflated surface", Kind: setting.Path, Unset: besideLeft, Advanced: true,
		Help: "The right hemisphere's inflated surface."},
	{Key: keyNetworkMap, Label: "Network map", Kind: setting.Path, Unset: "none", Advanced: true,
		Help: "A map of networks, such as Yeo's, as a label volume, dlabel, .annot or GIFTI label file. A region without a network takes the one that it overlaps most."},
	{Key: "yeo", Label: "Yeo networks", Kind: setting.Choice, Default: "7", Choices: []string{"7", "17"}, Advanced: true,
		Help: "Which map to use when the network map holds both of Yeo's."},
	{Key: keyTractogram, Label: "Tractogram to draw", Kind: setting.Path, Unset: "none", Advanced: true,
		Help: "A .tck or .trk file in the atlas's space. Circuits are then also drawn as real streamlines. It changes no result."},
}}
