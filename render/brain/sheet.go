package brain

import (
	"math"

	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/analysis/volume"
	"github.com/braid/braid/render/brain/internal/scene"
)

// sheet is a volume sampled on a slice at about its own voxel size. Enlarging
// that is far quicker than interpolating the volume at every pixel.
type sheet struct {
	values           []float32
	columns          int
	x, y, perX, perY float32 // the sheet's place of the first pixel, and of a step
}

func newSheet(k cut, width, height int, grid volume.Grid, values []float32) sheet {
	voxel := grid.Affine.VoxelSize()
	// Samples fall on the voxels' centres if the grid runs along the world's axes.
	pixel := float64(k.area.Size().X/k.scale) / float64(width)
	step, origin := max(min(voxel[0], voxel[1], voxel[2]), pixel/8, 0.25), grid.World(0)
	corner := k.world(vg.Point{X: k.area.Min.X, Y: k.area.Max.Y})
	left := origin[k.across] + step*math.Floor((corner[k.across]-origin[k.across])/step)
	top := origin[k.up] + step*math.Ceil((corner[k.up]-origin[k.up])/step)
	wide, high := float64(k.area.Size().X/k.scale)/step, float64(k.area.Size().Y/k.scale)/step
	s := sheet{columns: int(wide) + 4, perX: float32(wide) / float32(width), perY: float32(high) / float32(height)}
	s.x, s.y = float32((corner[k.across]-left)/step)+s.perX/2, float32((top-corner[k.up])/step)+s.perY/2
	s.values = make([]float32, s.columns*(int(high)+4))
	at := sampler(grid, values)
	scene.Share(len(s.values)/s.columns, func(row int) {
		p := corner
		for column := range s.columns {
			p[k.across], p[k.up] = left+step*float64(column), top-step*float64(row)
			s.values[row*s.columns+column] = at(p)
		}
	})
	return s
}

func (s *sheet) at(x, y int) float32 {
	across, down := s.x+float32(x)*s.perX, s.y+float32(y)*s.perY
	column, row := int(across), int(down)
	across, down = across-float32(column), down-float32(row)
	upper, lower := s.values[row*s.columns+column:], s.values[(row+1)*s.columns+column:]
	return (1-down)*((1-across)*upper[0]+across*upper[1]) + down*((1-across)*lower[0]+across*lower[1])
}
