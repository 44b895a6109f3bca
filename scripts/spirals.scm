; Three spirals from one function whose side grows each step.

(define (spiral side angle)
  (when (< side 120)
    (forward side)
    (left angle)
    (spiral (+ side 1.5) angle)))

(for-each (lambda (angle color)
            (with-copy
              (pen-color color)
              (spiral 1 angle))
            (move 180))
          '(90 95 117)
          '("#1d5c87" "#b5432e" "#2e7d4f"))
