package workers

import (
	"fmt"
	"strings"
	"testing"
)

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.HasPrefix(cause, "odd file") {
			t.Errorf("recovered %q", cause)
		}
	}()
	_ = Each(t.Context(), 8, 3, func(i int) {
		if i == 5 {
			panic("odd file")
		}
	})
}
