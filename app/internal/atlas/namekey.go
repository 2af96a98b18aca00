package atlas

// NameKey is the same for every spelling of a region's name, such as L_V1 and Left_V1.
func NameKey(name string) string { return key(Region{Name: name}) }
