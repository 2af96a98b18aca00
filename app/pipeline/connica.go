package pipeline

import (
	"context"

	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/app/study"
)

func init() {
	register(&Method{
		Name: "connica", Title: "Hybrid connICA", order: 1,
		Question: "Which patterns of functional and structural connections vary together, and which of them follow the task or group?",
		Settings: connicaSettings, memory: connicaMemory, run: runConnica,
		usesSC: func(t *task) bool { return t.Values.Flag("use_sc") },
		check:  func(_ context.Context, t *task) []study.Problem { return planConnica(t).problems },
	})
}

var connicaSettings = []setting.Setting{
	{
		Key: "by", Label: "Compare by", Kind: setting.Column, Default: "condition",
		Help: "The column of conditions or groups. Each run draws equally from its values, and the ICC says how well a trait tells them apart.",
	},
	{
		Key: "components", Label: "Components", Kind: setting.Whole, Default: "10", Min: 1, Max: 200, Paper: "10",
		Help: "How many patterns each run looks for. Too few merge traits, and too many split them or find single people.",
	},
	{
		Key: "sweep", Label: "Choose the components for me", Kind: setting.Flag, Default: "false", Paper: "true",
		Help: "Try a range of numbers, and use the one with the most robust traits times their mean ICC. It takes as long as one analysis for each number.",
	},
	{
		Key: "null", Label: "Test against rewired SC", Kind: setting.Flag, Default: "false", Paper: "true",
		Help: "Run again with each person's SC rewired at random, to see whether the joint circuits need the real anatomy. It more than doubles the time.",
	},
	{
		Key: "use_sc", Label: "Use SC", Kind: setting.Flag, Default: "true", Paper: "true", Advanced: true,
		Help: "Turn this off for plain connICA on FC alone. A study with no SC is always analysed so.",
	},
	{
		Key: "sc_consensus", Label: "SC consensus", Kind: setting.Number, Default: "1", Min: 0, Max: 1, Paper: "1", Advanced: true,
		Help: "The share of subjects in whom an SC edge must exist to be used. Lower it if sparse tractography leaves few edges.",
	},
	{
		Key: "runs", Label: "Runs", Kind: setting.Whole, Default: "100", Min: 1, Max: 1000, Paper: "100", Advanced: true,
		Help: "How often scans are drawn and unmixed. More runs give steadier traits and frequencies.",
	},
	{
		Key: "per_condition", Label: "Scans per condition", Kind: setting.Whole, Unset: "80% of what can be drawn", Min: 1, Max: 100000, Paper: "10", Advanced: true,
		Help: "How many scans of each condition a run draws. No subject is drawn twice in a run.",
	},
	{
		Key: "variance", Label: "Variance kept", Kind: setting.Number, Default: "0.9", Min: 0.01, Max: 1, Paper: "0.9", Advanced: true,
		Help: "The share of the variance that PCA keeps before ICA. The rest is treated as noise.",
	},
	{
		Key: "nonlinearity", Label: "Nonlinearity", Kind: setting.Choice, Choices: []string{"cube", "tanh"}, Default: "cube", Advanced: true,
		Help: "What FastICA measures: cube is kurtosis, as in the authors' code; tanh is less swayed by a few extreme edges.",
	},
	{
		Key: "match", Label: "Match", Kind: setting.Number, Default: "0.5", Min: 0.05, Max: 0.999, Unit: "|r|", Paper: "0.5", Advanced: true,
		Help: "Components of different runs are the same trait if they correlate at least this much.",
	},
	{
		Key: "min_frequency", Label: "Least frequency", Kind: setting.Number, Default: "0.5", Min: 0.05, Max: 1, Paper: "0.5", Advanced: true,
		Help: "A trait is robust if at least this share of the runs finds it.",
	},
	{
		Key: "percentile", Label: "Mask percentile", Kind: setting.Number, Default: "95", Min: 75, Max: 99.5, Paper: "95", Advanced: true,
		Help: "At 95, a trait's mask takes the edges outside its 5th to 95th percentiles in both FC and SC. The figures have a slider for it.",
	},
	{
		Key: "permutations", Label: "Permutations", Kind: setting.Whole, Default: "1000", Min: 0, Max: 100000, Advanced: true,
		Help: "How often the labels are shuffled for the p of each ICC. With 0 there are no p values.",
	},
	{
		Key: "sweep_from", Label: "Sweep from", Kind: setting.Whole, Default: "2", Min: 1, Max: 200, Unit: "components", Paper: "2", Advanced: true,
		Help: "The fewest components that the sweep tries.",
	},
	{
		Key: "sweep_to", Label: "Sweep to", Kind: setting.Whole, Unset: "20, or the most possible", Min: 1, Max: 200, Unit: "components", Advanced: true,
		Help: "The most components that the sweep tries.",
	},
	{
		Key: "swaps", Label: "Rewiring swaps", Kind: setting.Whole, Default: "50000", Min: 1, Max: 2000000, Paper: "50000", Advanced: true,
		Help: "How many pairs of edges are exchanged in each rewired SC. Every region keeps its number of connections.",
	},
	onlyConditionSetting,
	seedSetting,
}
