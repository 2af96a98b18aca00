package study

import (
	"math"

	"github.com/braid/braid/app/internal/setting"
)

const dataSection = "data"

// Settings declares the study file's [data] section: how files become connectomes.
var Settings = setting.Section{Name: dataSection, Settings: []setting.Setting{
	{
		Key: "fc_values", Label: "FC values", Kind: setting.Choice, Default: "auto", Choices: []string{"auto", "r", "fisher_z"},
		Help: "What the FC matrices hold. auto takes them all as Fisher z if a diagonal is infinite or a value lies past 1, and as r otherwise.",
	},
	{
		Key: "sc_values", Label: "SC values", Kind: setting.Choice, Default: "counts", Choices: []string{"counts", "as_is"}, Paper: "log10 of counts",
		Help: "counts turns streamline counts into weights, log10(1 + count). as_is takes the files' values as the weights.",
	},
	{
		Key: "time_axis", Label: "Time runs along", Kind: setting.Choice, Default: "auto", Choices: []string{"auto", "rows", "columns"},
		Help: "rows means a row a time point; columns, a column a time point. auto decides from the number of regions.",
	},
	{
		Key: "missing", Label: "Missing values", Kind: setting.Choice, Default: "stop", Choices: []string{"stop", "drop_regions", "drop_scans"},
		Help: "What to do when a scan lacks a region: stop, drop that region from every scan, or drop that scan. Nothing is ever filled in.",
	},
	{
		Key: "edge_order", Label: "Order of a row of edges", Kind: setting.Choice, Default: "by_row", Choices: []string{"by_row", "by_column"}, Advanced: true,
		Help: "For a file with a row of N(N-1)/2 edges a scan. by_row is 1-2, 1-3, 1-4 (squareform, triu_indices, GIFT); by_column is 1-2, 1-3, 2-3 (nilearn, MATLAB's triu).",
	},
	{
		Key: "sc_regions", Label: "SC's region table", Kind: setting.Path, Unset: "the same as FC's", Advanced: true,
		Help: "The regions of the SC matrices, when their order differs from FC's. They are matched by unique name, or else by coordinates.",
	},
	{
		Key: "parcellation", Label: "Parcellation", Kind: setting.Path, Unset: "none", Advanced: true,
		Help: "A label volume that turns BOLD images into region time series, or a CIFTI dlabel that does so for dtseries files.",
	},
	{
		Key: "global_signal", Label: "Remove the global signal", Kind: setting.Flag, Default: "false", Paper: "true", Advanced: true,
		Help: "Regress the mean over regions out of each time series.",
	},
	{
		Key: "high_pass", Label: "High-pass", Kind: setting.Number, Unset: "none", Min: 0, Max: math.Inf(1), Unit: "Hz", Paper: "0.001", Advanced: true,
		Help: "Lower edge of a first-order Butterworth filter, run forward and backward over each time series.",
	},
	{
		Key: "low_pass", Label: "Low-pass", Kind: setting.Number, Unset: "none", Min: 0, Max: math.Inf(1), Unit: "Hz", Paper: "0.08 at rest, 0.25 in tasks", Advanced: true,
		Help: "Upper edge of that filter. A low_pass column in the scans table overrides it, scan by scan.",
	},
	{
		Key: "tr", Label: "Repetition time", Kind: setting.Number, Unset: "from the image", Min: 0.01, Max: 60, Unit: "s", Advanced: true,
		Help: "Seconds between time points, which filtering needs. A tr column in the scans table overrides it, scan by scan.",
	},
}}
