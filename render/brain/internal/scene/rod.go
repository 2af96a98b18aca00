package scene

// seenRod is a rod in samples, but for its heights.
type seenRod struct {
	x, y, z, dx, dy, dz float32
	radius, mmPerSample float32
	perSquare           float32 // 1 over the squared length; 0 for a ball
	colour              Colour
}

func (f *frame) addRods(rods []Rod) {
	const thinnest = 0.75 // samples; a thinner rod would break up
	f.rods = f.rods[:0]
	for i, rod := range rods {
		r := seenRod{radius: max(rod.Radius*samples*f.PixelsPerMM, thinnest), mmPerSample: 1 / (samples * f.PixelsPerMM), colour: rod.Colour}
		r.x, r.y, r.z = f.project(rod.From)
		x, y, z := f.project(rod.To)
		r.dx, r.dy, r.dz = x-r.x, y-r.y, z-r.z
		if square := r.dx*r.dx + r.dy*r.dy; square > 1e-6 {
			r.perSquare = 1 / square
		}
		f.rods = append(f.rods, r)
		enlist(f.rodsOf, uint32(i), min(y, r.y)-r.radius, max(y, r.y)+r.radius)
	}
}

func unit(v float32) float32 {
	if v < 0 {
		return 0
	}
	if v > 1 {
		return 1
	}
	return v
}

// offset returns how far along the rod a sample is, and its way from the axis.
func (r *seenRod) offset(x, y float32) (along, dx, dy float32) {
	x, y = x-r.x, y-r.y
	along = unit((x*r.dx + y*r.dy) * r.perSquare)
	return along, x - along*r.dx, y - along*r.dy
}

func (r *seenRod) fill(to *band, id uint32) {
	end := to.top + to.rows
	first, last := max(firstAfter(r.y+min(r.dy, 0)-r.radius, end), to.top), firstAfter(r.y+max(r.dy, 0)+r.radius, end)
	for y := first; y < last; y++ {
		// Only the part of the axis within a radius of this row can reach it.
		left, right := float32(0), r.dx
		if r.dy > 1e-3 || r.dy < -1e-3 {
			left, right = r.dx*unit((float32(y)-r.radius-r.y)/r.dy), r.dx*unit((float32(y)+r.radius-r.y)/r.dy)
		}
		if left > right {
			left, right = right, left
		}
		row := to.rods[(y-to.top)*to.width:][:to.width]
		for x, beyond := firstAfter(r.x+left-r.radius, to.width), firstAfter(r.x+right+r.radius, to.width); x < beyond; x++ {
			along, dx, dy := r.offset(float32(x), float32(y))
			if bulge := r.radius*r.radius - dx*dx - dy*dy; bulge > 0 {
				row[x] = max(row[x], heightKey(r.z+along*r.dz+sqrt(bulge)*r.mmPerSample)|uint64(id))
			}
		}
	}
}

func (r *seenRod) shade(x, y float32) Colour {
	_, dx, dy := r.offset(x, y)
	nx, ny := dx/r.radius, -dy/r.radius
	diffuse, gloss := light(nx, ny, sqrt(unit(1-nx*nx-ny*ny)))
	shine := 0.12 * gloss
	if r.perSquare == 0 {
		shine = 0.45 * gloss
	}
	return lit(r.colour, 0.45+0.6*diffuse, shine)
}

// Distance returns how far the rod's surface is from the line of sight that
// lies x millimetres to the right and y upwards; it is negative within the rod.
func (r Rod) Distance(pose Pose, x, y float32) float32 {
	from, to := pose.See(r.From), pose.See(r.To)
	seen := seenRod{x: from[0], y: from[1], dx: to[0] - from[0], dy: to[1] - from[1]}
	if square := seen.dx*seen.dx + seen.dy*seen.dy; square > 1e-6 {
		seen.perSquare = 1 / square
	}
	_, dx, dy := seen.offset(x, y)
	return sqrt(dx*dx+dy*dy) - r.Radius
}
