package atlas

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func writeFile(t testing.TB, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestOrdinaryRegionTablesReadAlike(t *testing.T) {
	full := []Region{
		{Name: "A one", Network: "Visual", Hemisphere: "L", Centre: [3]float64{-10.5, 2, 3}, Placed: true},
		{Name: "B", Network: "Default", Hemisphere: "R", Centre: [3]float64{20, -5, 6}, Placed: true},
	}
	placed := []Region{{Centre: full[0].Centre, Placed: true}, {Centre: full[1].Centre, Placed: true}}
	sided := []Region{{Name: "Insula_L", Hemisphere: "L"}, {Name: "Insula_R", Hemisphere: "R"}}
	with := func(regions []Region, change func(i int, r *Region)) []Region {
		regions = slices.Clone(regions)
		for i := range regions {
			change(i, &regions[i])
		}
		return regions
	}
	number := func(i int, r *Region) { r.Label = 7 + 4*i }
	place := func(i int, r *Region) { r.Centre, r.Placed = full[i].Centre, true }
	for name, c := range map[string]struct {
		text string
		want []Region
	}{
		"plain":          {"name\tnetwork\themisphere\tx\ty\tz\nA one\tVisual\tL\t-10.5\t2\t3\nB\tDefault\tR\t20\t-5\t6\n", full},
		"other words":    {"ROI Name,Yeo_7network,Hemi,MNI_X,MNI_Y,MNI_Z\r\nA one,1,left,-10.5,2,3\r\nB,7,Right,20,-5,6\r\n", full},
		"decimal commas": {"\ufeffRegion;System;Side;x (mm);y (mm);z (mm)\nA one;Visual;lh;−10,5;2;3\nB;Default;rh;20;-5;6\n", full},
		"R":              {`"","network","hemi","x.mni","y.mni","z.mni"` + "\n" + `"A one","Visual","L",-10.5,2,3` + "\n" + `"B","Default","R",20,-5,6`, full},
		"pandas":         {",label,network,hemisphere,x,y,z\n0,A one,Visual,L,-10.5,2,3\n1,B,Default,R,20,-5,6\n", full},
		"BIDS":           {"index\tname\n7\tInsula_L\n11\tInsula_R\n", with(sided, number)},
		"from zero":      {"index\tname\n0\tInsula_L\n1\tInsula_R\n", sided},
		"centroids":      {"ROI Label,ROI Name,R,A,S\n7,Insula_L,-10.5,2,3\n11,Insula_R,20,-5,6\n", with(with(sided, number), place)},
		"colour table":   {"#No. Label Name: R G B A\n0 Unknown 0 0 0 0\n7 Insula_L 255 192 32 0\n11 Insula_R 255 192 32 0\n", with(sided, number)},
		"MRIcron":        {"7 Insula_L 3001\r\n11 Insula_R 3002\r\n", with(sided, number)},
		"a name a line":  {"Insula_L\r\nInsula_R\r\n", sided},
		"one row":        {"Insula_L,Insula_R\n", sided},
		"with a header":  {"labels\nInsula_L\nInsula_R\n", sided},
		"spaces":         {"Left frontal pole\nBrain stem\n", []Region{{Name: "Left frontal pole", Hemisphere: "L"}, {Name: "Brain stem"}}},
		"numbered names": {"Area 1\nArea 2\n", []Region{{Name: "Area 1"}, {Name: "Area 2"}}},
		"coordinates":    {"-10.500 2.000 3.000\n20.000 -5.000 6.000\n", placed},
		"name first":     {"Insula_L -10.5 2 3\nInsula_R 20 -5 6\n", with(sided, place)},
		"name last":      {"-10.5,2,3,Insula_L\n20,-5,6,Insula_R\n", with(sided, place)},
		"foreign header": {"Gebiet,rechts,vorn,oben\nInsula_L,-10.5,2,3\nInsula_R,20,-5,6\n", with(sided, place)},
		"no centre":      {"name,x,y,z\nInsula_L,n/a,n/a,n/a\nInsula_R,20,-5,6\n", []Region{sided[0], with(sided, place)[1]}},
		"Schaefer": {"7Networks_LH_Vis_1\n17Networks_RH_DefaultB_PFCd_2\n", []Region{
			{Name: "7Networks_LH_Vis_1", Network: "Visual", Hemisphere: "L"}, {Name: "17Networks_RH_DefaultB_PFCd_2", Network: "DefaultB", Hemisphere: "R"},
		}},
	} {
		got, _, err := ReadRegions(writeFile(t, t.TempDir(), "regions.txt", c.text))
		if err != nil || !slices.Equal(got, c.want) {
			t.Errorf("%s: got %+v, %v\nwant %+v", name, got, err, c.want)
		}
	}
}

func TestBadRegionTablesSayWhatIsWrong(t *testing.T) {
	for text, want := range map[string]string{
		"name,x,y\nA,1,2\nB,3,4\n":         "z is missing",
		"name,x,y,z\nA,1,2,3\nB,3,far,5\n": "line 3",
		"":                                 "regions.csv",
	} {
		_, _, err := ReadRegions(writeFile(t, t.TempDir(), "regions.csv", text))
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "regions.csv") {
			t.Errorf("%q: got %v, want the file's name and %q", text, err, want)
		}
	}
}

func named(names ...string) []Region {
	regions := make([]Region, len(names))
	for i, name := range names {
		regions[i].Name = name
	}
	readNames(regions)
	return regions
}

func TestSpellingsOfOneRegionShareAKey(t *testing.T) {
	want := key(Region{Name: "p9-46v", Hemisphere: left})
	for _, r := range named("L_p9-46v", "Left_p9-46v", "L_p9-46v_ROI", "p9-46v_L", "lh.p9-46v", "ctx-lh-p9-46v", "l.P9_46V") {
		if key(r) != want {
			t.Errorf("%s has the key %q, want %q", r.Name, key(r), want)
		}
	}
	for _, r := range named("R_p9-46v", "L_p946v", "L_a9-46v", "p9-46v") {
		if key(r) == want {
			t.Errorf("%s is taken for L_p9-46v", r.Name)
		}
	}
}

func TestPairGoesByNameThenByCentre(t *testing.T) {
	from, to := named("L_V1", "Deep", "Deep", "R_V1"), named("Right_V1", "Deep", "Left_V1", "Deep")
	if _, err := Pair(from, to); err == nil || !strings.Contains(err.Error(), "Deep") {
		t.Errorf("equal names without coordinates gave %v", err)
	}
	for r, y := range map[*Region]float64{&from[1]: 0, &from[2]: 20, &to[1]: 20.5, &to[3]: 0.5} {
		r.Centre[1], r.Placed = y, true
	}
	if got, err := Pair(from, to); err != nil || !slices.Equal(got, []int{2, 3, 1, 0}) {
		t.Errorf("got %v, %v", got, err)
	}
}

func FuzzRegionTable(f *testing.F) {
	for _, seed := range []string{"name,x,y,z\nA,1,2,3\nB,4,5,6", "0 Unknown 0 0\n1 A 2 3", "A\nB", ",yeo\nA,7\nB,1", "1 2 3\n4 5 6"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		regions, _, err := readTable("regions", data)
		if err != nil {
			return
		}
		readNames(regions)
		partners, err := Pair(regions, regions)
		if err == nil && len(partners) != len(regions) {
			t.Errorf("%d partners for %d regions", len(partners), len(regions))
		}
	})
}

func TestSlipsInARegionTableAreNoted(t *testing.T) {
	regions, notes, err := ReadRegions(writeFile(t, t.TempDir(), "regions.csv", "name,network,x,y,z\nA,VISUAL.,1,2,3\nB,Visual,n/a,2,3\nC,Visual,1,2,4\n"))
	if err != nil {
		t.Fatal(err)
	}
	if said := strings.Join(notes, "\n"); regions[0].Network != "Visual" || !strings.Contains(said, `"VISUAL."`) || !strings.Contains(said, "coordinates: B") {
		t.Errorf("%+v, with the notes %q", regions, notes)
	}
}
