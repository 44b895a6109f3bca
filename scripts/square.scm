; A square: go ahead and turn, four times.

(repeat 4
  (forward 100)
  (left 90))
