package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/braid/braid/resources/testdata/outside"
)

// fewScans is the BOLD example, cut to its first six scans.
func fewScans(t *testing.T) string {
	t.Helper()
	dir := copyOf(t, filepath.Dir(exampleStudy(t, "bold")))
	lines := strings.SplitAfter(read(t, filepath.Join(dir, "scans.csv")), "\n")
	write(t, filepath.Join(dir, "scans.csv"), strings.Join(lines[:7], ""))
	return filepath.Join(dir, "study.toml")
}

func mustRun(t *testing.T, cmd *exec.Cmd) {
	t.Helper()
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%q: %v\n%s", cmd.Args[1:], err, out)
	}
}

// killer stops commands at seeded moments within the time that a whole run took.
type killer struct {
	whole  time.Duration
	random *rand.Rand
}

func timedRun(t *testing.T, args ...string) killer {
	t.Helper()
	start := time.Now()
	mustRun(t, program(t, args...))
	return killer{time.Since(start), rand.New(rand.NewPCG(3, 4))}
}

func (k killer) kill(t *testing.T, args ...string) {
	t.Helper()
	cmd := program(t, args...)
	var complaints strings.Builder
	cmd.Stderr = &complaints
	must(t, cmd.Start())
	timer := time.AfterFunc(time.Duration(k.random.Float64()*float64(k.whole)), func() { _ = cmd.Process.Kill() })
	defer timer.Stop()
	if err := cmd.Wait(); err != nil && cmd.ProcessState.Exited() {
		t.Fatalf("after a kill, the next run failed: %v\n%s", err, &complaints)
	}
}

func TestAKilledRunResumesToTheSameBytes(t *testing.T) {
	slow(t)
	study := fewScans(t)
	inputs := digests(t, filepath.Dir(study))
	whole, out := t.TempDir(), t.TempDir()
	k := timedRun(t, "run", "sfcica", study, "--out", whole)
	k.whole /= 2
	for range 6 {
		k.kill(t, "run", "sfcica", study, "--out", out)
	}
	succeed(t, "run", "sfcica", study, "--out", out)
	wantSameFiles(t, numbersOf(t, out), numbersOf(t, whole))
	wantSameFiles(t, digests(t, filepath.Dir(study)), inputs)
}

func TestAKilledReplacementLeavesTheOldResultsOrTheNew(t *testing.T) {
	slow(t)
	study := smallStudy{70, 4, plainName}.write(t)
	command := func(out string, seed int) []string {
		return []string{"run", "connica", study, "--out", out, "--overwrite", "--set", fmt.Sprint("seed=", seed)}
	}
	versions := [2]string{t.TempDir(), t.TempDir()}
	succeed(t, command(versions[0], 0)...)
	k := timedRun(t, command(versions[1], 1)...)
	k.whole += k.whole / 2
	out, held := copyOf(t, versions[0]), 0
	for range 30 {
		k.kill(t, command(out, 1-held)...)
		if numbersOf(t, out)["traits_fc.npy"] != numbersOf(t, versions[held])["traits_fc.npy"] {
			held = 1 - held
		}
		wantSameFiles(t, numbersOf(t, out), numbersOf(t, versions[held]))
	}
}

// The script gets a small disk of its own, fills it, and makes it read-only.
const smallDisk = `set -u
disk=$1 study=$2 old=$3 keep=$4; shift 4
mount -t tmpfs -o size=64m none "$disk" || exit 77
cp -R "$old" "$disk/out"
head -c $(( $(df --output=avail -B1 "$disk" | tail -1) - 60000 )) /dev/zero >"$disk/filler"
again() { "$@" run connica "$study" --out "$disk/out" --overwrite --set seed=2; echo "exit $?"; }
again "$@"; cp -R "$disk/out" "$keep/full"
rm "$disk/filler"; mount -o remount,ro "$disk"
again "$@"; "$@" export "$disk/out" --out "$keep/figures" --figure variance; echo "export $?"
mount -o remount,rw "$disk"
again "$@"; cp -R "$disk/out" "$keep/freed"`

func TestAFullOrReadOnlyDiskLosesNothing(t *testing.T) {
	slow(t)
	unshare := outside.Tool(t, "unshare")
	if exec.Command(unshare, "-rm", "true").Run() != nil {
		t.Skip("this system allows no private mounts")
	}
	study := smallStudy{70, 4, plainName}.write(t)
	old, keep, want := runSmall(t, "connica", study), t.TempDir(), t.TempDir()
	succeed(t, "run", "connica", study, "--out", want, "--set", "seed=2")

	cmd := program(t)
	cmd.Path, cmd.Args = unshare, []string{unshare, "-rm", "sh", "-c", smallDisk, "sh", t.TempDir(), study, old, keep, cmd.Path}
	out, _ := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() == 77 {
		t.Skip("this system allows no tmpfs")
	}
	wantAll(t, string(out), "the disk is full", "the folder is read-only", "export 0", "exit 0")
	if failed := strings.Count(string(out), "exit 1"); failed != 2 {
		t.Errorf("%d runs failed, want 2:\n%s", failed, out)
	}
	wantSameFiles(t, digests(t, filepath.Join(keep, "full")), digests(t, old))
	wantSameFiles(t, numbersOf(t, filepath.Join(keep, "freed")), numbersOf(t, want))
}

func TestShardsRunningTogetherEqualOneRun(t *testing.T) {
	slow(t)
	study, whole, out := fewScans(t), t.TempDir(), filepath.Join(t.TempDir(), "new")
	succeed(t, "run", "sfcica", study, "--out", whole)
	ended := make(chan error)
	for i := 1; i <= 3; i++ {
		cmd := program(t, "run", "sfcica", study, "--out", out, "--shard", fmt.Sprint(i, "/3"))
		cmd.Stderr = t.Output()
		go func() { ended <- cmd.Run() }()
	}
	for range 3 {
		must(t, <-ended)
	}
	maps, _ := filepath.Glob(filepath.Join(out, "scans", "*", "sfcica_maps.nii.gz"))
	if len(maps) != 6 {
		t.Fatalf("the shards left %q", maps)
	}
	before, err := os.Stat(maps[0])
	must(t, err)
	succeed(t, "run", "sfcica", study, "--out", out)
	if after, _ := os.Stat(maps[0]); !os.SameFile(before, after) {
		t.Error("gathering computed a scan again")
	}
	wantSameFiles(t, numbersOf(t, out), numbersOf(t, whole))
}

func TestResultsAreTheSameBytesOnAnyNumberOfCores(t *testing.T) {
	slow(t)
	for i, run := range exampleRuns {
		t.Run(run.name, func(t *testing.T) {
			out := t.TempDir()
			cmd := program(t, run.command(t, out)...)
			cmd.Env = append(cmd.Env, "GOMAXPROCS="+[]string{"7", "1", "5"}[i%3])
			mustRun(t, cmd)
			wantSameFiles(t, numbersOf(t, out), numbersOf(t, run.results(t)))
		})
	}
}

func TestAMovedStudyIsUpToDateUntilAnInputChanges(t *testing.T) {
	study := smallStudy{16, 2, plainName}.write(t)
	runSmall(t, "compare", study)
	dir := copyOf(t, filepath.Dir(study))
	must(t, os.RemoveAll(filepath.Dir(study)))
	out := filepath.Join(dir, "results", "compare")
	again := []string{"run", "compare", filepath.Join(dir, "study.toml"), "--out", out}
	_, stderr := succeed(t, again...)
	wantAll(t, stderr, "already holds these results")

	before := digests(t, out)
	write(t, filepath.Join(dir, "0_0.npy"), read(t, filepath.Join(dir, "2_1.npy")))
	if code, _, stderr := call(t, again...); code != 1 || !strings.Contains(stderr, "--overwrite") {
		t.Errorf("exit %d: %s", code, stderr)
	}
	wantSameFiles(t, digests(t, out), before)
	_, stderr = succeed(t, "report", out, "--out", filepath.Join(dir, "report.html"))
	wantAll(t, stderr, "stale: 0_0.npy")
	wantAll(t, read(t, filepath.Join(dir, "report.html")), "stale: 0_0.npy")
	if strings.Contains(read(t, filepath.Join(dir, "report.html")), "streamline count") {
		t.Error("the Methods paragraph describes SC, which compare does not use")
	}
}
