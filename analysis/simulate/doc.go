// Package simulate makes cohorts with a known truth, for the examples.
package simulate
