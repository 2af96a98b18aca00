package ui

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/braid/braid/widgets"
)

// modal is a dialog within the window. Fyne's own cannot be left with Escape,
// and misjudge the height of wrapped text.
type modal struct {
	window *window
	title  string
	popUp  *widget.PopUp
	escape func()
	closed func()
	scroll *container.Scroll // what Page Up and Page Down move, if anything
	// quitting marks the question that closing the window raised, which is asked only once.
	quitting bool
}

// showModal shows a dialog as high as its body, with a row of buttons. The last has the focus.
func (w *window) showModal(title string, width float32, body fyne.CanvasObject, buttons ...*widgets.Button) *modal {
	content := widgets.Column(12, widgets.Heading(title), body)
	if len(buttons) > 0 {
		row := widgets.Row(8, widgets.Stretch())
		for _, button := range buttons {
			row.Add(button)
		}
		content.Add(row)
	}
	root := widgets.Wide(min(width, w.room().Width), widgets.Pad(14, 12, content))
	m := &modal{window: w, title: title, popUp: widget.NewModalPopUp(root, w.frame.Canvas())}
	m.escape = m.close
	w.modals = append(w.modals, m)
	m.popUp.Show()
	m.arrange()
	if len(buttons) > 0 {
		w.frame.Canvas().Focus(buttons[len(buttons)-1])
	}
	return m
}

// room returns the largest size for a dialog's body.
func (w *window) room() fyne.Size { return w.frame.Canvas().Size().SubtractWidthHeight(50, 160) }

func (m *modal) arrange() {
	root := m.popUp.Content
	widgets.Arrange(root)
	if need := root.MinSize(); need != root.Size() {
		m.popUp.Resize(need)
		m.popUp.Refresh()
		widgets.Arrange(root)
	}
}

func (m *modal) close() {
	w := m.window
	at := slices.Index(w.modals, m)
	if at < 0 {
		return
	}
	w.modals = slices.Delete(slices.Clone(w.modals), at, at+1)
	// Fyne takes away the dialogs above this one too, such as news of a failed run.
	above := w.modals[at:]
	for _, other := range slices.Backward(above) {
		other.popUp.Hide()
	}
	m.popUp.Hide()
	for _, other := range above {
		other.popUp.Show()
	}
	if m.closed != nil {
		m.closed()
	}
}

// ask shows a message with a button for each answer. The last stands out, and
// Escape gives none of them.
func (w *window) ask(title, message string, answers ...action) {
	const width = 520
	var m *modal
	buttons := make([]*widgets.Button, len(answers))
	for i, answer := range answers {
		buttons[i] = widgets.NewButton(answer.label, nil, func() {
			if m.close(); answer.do != nil {
				answer.do()
			}
		})
	}
	buttons[len(buttons)-1].Primary()
	text := widgets.Paragraph(message)
	text.MaxLines = 400
	text.Resize(fyne.NewSize(width-28, 0))
	var body fyne.CanvasObject = text
	var scroll *container.Scroll
	if most := min(320, w.room().Height); text.MinSize().Height > most {
		scroll = scroller(text)
		body = widgets.Tall(most, scroll)
	}
	m = w.showModal(title, width, body, buttons...)
	m.scroll = scroll
}

func (w *window) confirm(title, message, verb string, do func()) {
	w.ask(title, message, action{label: "Cancel"}, action{verb, do})
}

// fail tells the user of an error, and logs it.
func (w *window) fail(title string, err error, offers ...action) {
	w.session.log.Error(title, "error", err)
	message := sentence(err.Error())
	copyText := action{"Copy", func() { w.copyText(title + ": " + message) }}
	w.ask(title, message, slices.Concat([]action{copyText}, offers, []action{{label: "Close"}})...)
}

func (w *window) copyText(text string) {
	w.app.Clipboard().SetContent(text)
	w.status.say(widgets.Plain, "Copied.")
}

// prompt asks for a line of text until accept takes it. extra goes beneath.
func (w *window) prompt(title, text string, accept func(string) error, extra ...fyne.CanvasObject) *modal {
	var m *modal
	entry, complaint := widgets.NewEntry(text, "", nil), widgets.Paragraph("").Toned(widgets.Bad)
	submit := func() {
		if err := accept(entry.Text); err != nil {
			complaint.Set(sentence(err.Error()))
			m.arrange()
			return
		}
		m.close()
	}
	entry.OnSubmitted = func(string) { submit() }
	m = w.showModal(title, 480, widgets.Column(8, append([]fyne.CanvasObject{entry, complaint}, extra...)...),
		widgets.NewButton("Cancel", nil, func() { m.close() }), widgets.NewButton("OK", nil, submit).Primary())
	w.frame.Canvas().Focus(entry)
	entry.TypedShortcut(&fyne.ShortcutSelectAll{})
	return m
}

// menuButton returns a button that drops a menu of whatever actions gives then.
// An action that does nothing is greyed out.
func (w *window) menuButton(label string, actions func() []action) *widgets.Button {
	button := widgets.NewButton(label, theme.MenuDropDownIcon(), nil)
	if button.IconPlacement = widget.ButtonIconTrailingText; label == "" {
		button.Icon = theme.MoreVerticalIcon()
	}
	button.OnTapped = func() {
		menu := fyne.NewMenu("")
		for _, a := range actions() {
			menu.Items = append(menu.Items, &fyne.MenuItem{Label: a.label, Action: a.do, Disabled: a.do == nil})
		}
		widget.ShowPopUpMenuAtRelativePosition(menu, w.frame.Canvas(), fyne.NewPos(0, button.Size().Height), button)
	}
	return button
}

// turnPage scrolls text that has nothing to focus, for Page Up and Page Down.
func turnPage(scroll *container.Scroll, key *fyne.KeyEvent) {
	if pages := map[fyne.KeyName]float32{fyne.KeyPageUp: -0.85, fyne.KeyPageDown: 0.85}[key.Name]; pages != 0 && scroll != nil {
		end := scroll.Content.Size().Height - scroll.Size().Height
		scroll.ScrollToOffset(fyne.NewPos(0, max(0, min(end, scroll.Offset.Y+pages*scroll.Size().Height))))
	}
}

// scroller scrolls an object up and down, clear of the scroll bar.
func scroller(object fyne.CanvasObject) *container.Scroll {
	return container.NewVScroll(widgets.Row(0, widgets.Stretch(object), widgets.Wide(10, widgets.Stretch())))
}
