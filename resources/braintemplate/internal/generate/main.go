// Command generate makes the built-in brain from MRIcron's ch2bet.nii.gz.
//
//	generate IMAGE FOLDER
package main

import (
	"cmp"
	"errors"
	"log"
	"os"
	"path/filepath"

	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/resources/braintemplate/internal/pack"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: generate IMAGE FOLDER")
	}
	if err := generate(os.Args[1], os.Args[2]); err != nil {
		log.Fatal(err)
	}
}

func generate(path, dir string) error {
	image, err := nifti.Read(path)
	if err != nil {
		return err
	}
	if image.Grid.Size != [3]int{181, 217, 181} {
		return errors.New(path + ": expected ch2bet.nii.gz, to which the thresholds and landmarks belong")
	}
	t1 := field{image.Grid, image.Data}
	white := whiteness(t1)
	cortex, err := pack.EncodeCortex([2]pack.Hemisphere{hemisphere(t1, white, -1), hemisphere(t1, white, 1)})
	if err != nil {
		return err
	}
	slices, err := pack.EncodeUnderlay(underlay(t1))
	if err != nil {
		return err
	}
	return errors.Join(os.WriteFile(filepath.Join(dir, "cortex.zst"), cortex, 0o666), os.WriteFile(filepath.Join(dir, "underlay.zst"), slices, 0o666))
}

// underlay crops the image to the brain, and trims the streaks and scraps that
// skull stripping left on it. Gaps that it cut into the fissures become fluid.
func underlay(t1 field) (size, origin [3]int, values []float32) {
	const black, white, fluid = 22, 120, 0.2
	inside := t1.mapped(func(v float32, _ point) float32 { return min(v, 1) }).blurred(2.5)
	size, origin = [3]int{147, 182, 155}, [3]int{-73, -107, -69}
	for i := range size[0] * size[1] * size[2] {
		p := point{float64(origin[0] + i%size[0]), float64(origin[1] + i/size[0]%size[1]), float64(origin[2] + i/size[0]/size[1])}
		at := t1.index(p)
		values = append(values, ramp(cmp.Or(t1.values[at], black+fluid*(white-black)), black, white)*ramp(inside.values[at], 0.4, 0.56))
	}
	return size, origin, values
}

// ramp rises from 0 at low to 1 at high.
func ramp(v, low, high float32) float32 { return min(max((v-low)/(high-low), 0), 1) }
