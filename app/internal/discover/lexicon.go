package discover

import (
	"regexp"
	"slices"
	"strings"
)

type vocabulary map[string]bool

func vocabularyOf(text string) vocabulary {
	v := vocabulary{}
	for _, word := range strings.Fields(text) {
		v[word] = true
	}
	return v
}

// Words that say what a file holds.
var (
	fcWords = vocabularyOf(`fc fcs zfc rsfc fnc corr corrs corrmat correlation correlations pearson pearsoncorrelation relmat fisher fisherz pconn
		netcc netmat netmats fcmat fcmatrix`)
	functionalWords = vocabularyOf("func functional fmri rsfmri rfmri tfmri rest resting")
	scWords         = vocabularyOf(`sc scs struc struct structural dti dwi dmri dsi diffusion count counts ncount streamline streamlines fdt tract tracts
		tractography tck sift nos fiber fibers fibre fibres mrtrix probtrackx scmat scmatrix`)
	seriesWords = vocabularyOf("timeseries series ts tc tcs timecourse timecourses signals signal roisignals rois ptseries bold meants")
	// fillerWords never tell scans apart.
	fillerWords = vocabularyOf("matrix matrices mat mats conn connectivity connectome connectomes network data roi results result time csv txt cm")
	boldWords   = vocabularyOf("bold func fmri rest task epi rfmri tfmri")

	documentWords    = vocabularyOf("readme license licence changes changelog manifest notes citation")
	listWords        = vocabularyOf("design designmatrix cog coords coordinates centroids centres centers xyz covariates demographics")
	centreWords      = vocabularyOf("xyz cog coord coords coordinates centroid centroids centres centers mni")
	subjectListWords = vocabularyOf("subject subjects subj subs sub id ids participants sublist subjectlist")
	averageWords     = vocabularyOf("mean avg average averaged group consensus median template all grand")

	templateWords   = vocabularyOf("template templates icn icns neuromark rsn rsns smith pnas ic ica networks maps components priors")
	labelImageWords = vocabularyOf("atlas dseg parc parcellation parcels labels label rois")
	diffusionWords  = vocabularyOf("dwi dti fod wmfod")
	otherImageWords = vocabularyOf("fieldmap fmap phasediff warp xfm probseg sbref asl mask")

	otherExtensions = vocabularyOf(`.json .html .htm .md .rst .pdf .doc .docx .ppt .pptx .png .jpg .jpeg .gif .svg .tif .tiff .eps .fig .m .py .r .rmd
		.ipynb .sh .bat .log .yml .yaml .xml .bib .tex .zip .tar .tar.gz .tgz .bval .bvec .mgz .mgh .mif .dcm .exe .lta`)
)

// byProducts are what pipelines write beside connectomes.
var byProducts = []struct {
	// always marks one; alone does so only in a name that does not say it is a scan.
	always, alone vocabulary
	reason        string
}{
	{vocabularyOf("len length lengths meanlength fiberlength fibrelength tractlength"), vocabularyOf("dist distance distances"), "fibre lengths or distances, not connection strengths"},
	{vocabularyOf("waytotal nvoxel nvoxels assignments coverage ordermask"), vocabularyOf("volumes"), "sizes or totals that a pipeline writes beside its matrices"},
	{vocabularyOf("confounds confound regressors events physio bvals bvecs xfm"), vocabularyOf("motion movement rp mcf outliers qc fd dvars mixing affine"), "motion, confounds or other records of the scanning"},
	{vocabularyOf("pval pvals pvalue pvalues tstat tstats reho alff falff spectra"), nil, "a statistic, not a connectome"},
}

// Words that say how scans differ.
var (
	conditionWords = vocabularyOf(`rest resting restingstate rs task motor wm nback language emotion gambling relational social movie memory faces
		stroop pre post before after baseline followup eo ec eyesopen eyesclosed awake sleep drug placebo sham`)
	groupWords = vocabularyOf(`patient patients pat pt control controls ctrl ctl con hc hcs healthy case cases sz scz schizophrenia asd autism td tdc
		mdd ad mci cn nc pd ms adhd bd ocd ptsd tle young older elderly male female males females`)
	runWords   = vocabularyOf("lr rl ap pa")
	atlasWords = vocabularyOf(`schaefer glasser aal aparc desikan dk dkt destrieux gordon power brainnetome bna shen craddock cc ho dosenbach yeo mmp
		lausanne scale tian aicha basc difumo msdl ez tt parcels networks atlas parc`)
	methodWords = vocabularyOf(`fisher fisherz fz z zfc zscore gsr nogsr global noglobal filt nofilt filtered partial tangent cov covariance precision raw clean
		cleaned denoised smoothed norm normalized normalised thr thresholded bin binary binarized weighted fa md rd qa gfa sift invnodevol log mni msmall hp`)
	// lesserWords mark a variant that is seldom the one wanted.
	lesserWords = vocabularyOf(`partial tangent cov covariance precision thr thresholded bin binary binarized fa md rd ad qa gfa iso invnodevol norm normalized
		normalised ncount mean raw old backup copy t1w`)
	preferredWords = vocabularyOf("count counts number nos streamlines pearson pearsoncorrelation preproc denoised clean cleaned mni")
	fisherWords    = vocabularyOf("fisher fisherz fz zfc z corrs")
)

// words are the lower-case runs of letters in a name, also split where case changes.
type words []string

var (
	letterRun = regexp.MustCompile(`\pL+`)
	camelPart = regexp.MustCompile(`\p{Lu}?\p{Ll}+|\p{Lu}+`)
	camelJoin = regexp.MustCompile(`(\p{Lu})(\p{Lu}\p{Ll})`)
)

func wordsOf(name string) words {
	var found words
	for _, run := range letterRun.FindAllString(name, -1) {
		lower := strings.ToLower(run)
		if found = append(found, lower); lower == run {
			continue
		}
		if parts := camelPart.FindAllString(camelJoin.ReplaceAllString(run, "$1 $2"), -1); len(parts) > 1 {
			for _, part := range parts {
				found = append(found, strings.ToLower(part))
			}
		}
	}
	return found
}

func (w words) hasAny(v vocabulary) bool {
	return slices.ContainsFunc(w, func(word string) bool { return v[word] })
}

// bidsLabel matches the labels that are free text, such as task-motion.
var bidsLabel = regexp.MustCompile(`(^|[_/])(sub|ses|task|acq)-[\pL0-9]+`)

func withoutLabels(name string) string { return bidsLabel.ReplaceAllString(name, "$1") }

// byProduct returns why a name is no scan's, or "".
func (w words) byProduct() string {
	for _, known := range byProducts {
		if w.hasAny(known.always) || w.hasAny(known.alone) && !w.hasAny(fcWords) && !w.hasAny(seriesWords) && !slices.Contains(w, "counts") {
			return known.reason
		}
	}
	return ""
}

// hintedRole returns what the last telling part of a path says its file holds, or "".
func hintedRole(name string) role {
	for _, segment := range slices.Backward(strings.Split(withoutLabels(name), "/")) {
		switch w := wordsOf(segment); {
		case w.hasAny(fcWords) && w.hasAny(scWords):
		case w.hasAny(fcWords):
			return fcRole
		case w.hasAny(scWords):
			return scRole
		case w.hasAny(seriesWords):
			return seriesRole
		case w.hasAny(functionalWords):
			return fcRole
		}
	}
	return ""
}

var extensionPattern = regexp.MustCompile(`(?i)(\.(ptseries|pconn|dtseries|dlabel|dscalar|label|surf|func|shape|tar))?\.(1d|[a-z][a-z0-9]{0,4})(\.gz)?$`)

// cutExtension parts a file's name from its lower-case extension, such as .ptseries.nii or .csv.gz.
func cutExtension(base string) (stem, extension string) {
	extension = extensionPattern.FindString(base)
	if inner := extensionPattern.FindString(strings.TrimSuffix(base, ".gz")); extension == ".gz" && inner != "" {
		extension = inner + ".gz"
	}
	return strings.TrimSuffix(base, extension), strings.ToLower(extension)
}
