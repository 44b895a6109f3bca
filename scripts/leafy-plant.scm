; A bush in 3D with filled leaves: braces make a polygon, ! narrows and ' picks the next colour.

(define-param order 7 #:min 1 #:max 9)

(define-l-system leafy "A"
  ("A" -> "[&FL!A]/////'[&FL!A]///////'[&FL!A]")
  ("F" -> "S/////F")
  ("S" -> "FL")
  ("L" -> "['''^^{-f+f+f-|-f+f+f}]"))

(look 'lit)
(ground)
(pen-width 0.7)
(draw-system leafy order #:angle-step 22.5 #:angle 90
             #:colors (append '("#4a3424" "#54402a" "#4f5a2c")
                              (map (lambda (i) (oklch (+ 0.45 (* 0.024 i)) 0.13 (- 148 (* 2 i)))) (iota 17))))
