package parallel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEveryPieceIsDoneOnce(t *testing.T) {
	for _, n := range []int{0, 1, 7, 100} {
		visits, counts := make([]int, n), []int{}
		count := Counter(n, func(done, _ int) { counts = append(counts, done) })
		err := Blocks(t.Context(), n, 3, func(from, to int) error {
			for i := from; i < to; i++ {
				visits[i]++
				count()
			}
			return nil
		})
		if err != nil || !slices.Equal(visits, slices.Repeat([]int{1}, n)) || len(counts) != n || !slices.IsSorted(counts) {
			t.Errorf("%d pieces: visits %v, counts %v, error %v", n, visits, counts, err)
		}
	}
}

func TestTheLowestFailureIsReported(t *testing.T) {
	err := ForWorkers(t.Context(), 1000, 8, func(_, i int) error {
		if i >= 40 {
			return fmt.Errorf("piece %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "piece 40" {
		t.Errorf("got %v", err)
	}
}

func TestAPanicBecomesAnError(t *testing.T) {
	err := ForWorkers(t.Context(), 9, 3, func(_, _ int) error { panic("out of range") })
	if err == nil || !strings.Contains(err.Error(), "out of range") {
		t.Errorf("got %v", err)
	}
}

func TestCancellingStartsNoMore(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	started := 0
	err := ForWorkers(ctx, 100, 1, func(_, _ int) error { started++; cancel(); return nil })
	if !errors.Is(err, context.Canceled) || started != 1 {
		t.Errorf("%d started; error %v", started, err)
	}
}
