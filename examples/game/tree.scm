; The game's tree. Save a change while the game runs, and the next frame has it.
(define-param spread 28 #:min 5 #:max 60)

; Each branch has a number, so it keeps its direction as the tree grows.
(define (branch seed number age)
  (when (> age 0)
    (forward (min age 1))
    (dotimes (side 2)
      (with-scale 0.72
        (roll-left (+ (* side 180) 90 (* 60 (noise (+ seed 0.5) (+ number 0.5)))))
        (left (+ spread (wind)))
        (when (< age 3) (pen-color "olivedrab"))
        (branch seed (+ number number side) (- age 1))))))

(define (tree seed age)
  (left 90)
  (pen-color "saddlebrown")
  (pen-width 0.12)
  (branch seed 1 age))
