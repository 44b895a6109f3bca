; Crocuses, grown by frond/linden: the rules and the drawing are both Scheme.

(require "frond/linden")

(define-l-system crocus (plant) (apex 1))

(define-rule crocus (apex t)
  (if (< t 3)
      `((stem 1) (branch (pitch -30) (leaf 0)) (roll 138) (apex ,(+ t 1)))
      '((stem 20) (flower 0))))
(define-rule crocus (flower age) (and (< age 2) `((flower ,(+ age 1)))))
(define-rule plant (stem size) (and (< size 4) `((stem ,(+ size 1)))))
(define-rule (leaf age) (and (< age 4) `((leaf ,(+ age 1)))))

; A pointed blade, as a strip of quadrilaterals that curls by so many degrees at each.
(define (blade length width curl base tip)
  (define (half-width t) (* width (sin (* pi (expt t 1.4)))))
  (define (corner side t) (with-copy (move (* side (half-width t)) 0 0) (position)))
  (with-copy
    (pen-width 0.06)
    (dotimes (i 16)
      (let ((color (mix-colors base tip (/ i 15)))
            (near (list (corner -1 (/ i 16)) (corner 1 (/ i 16)))))
        (move-forward (/ length 16))
        (pitch curl)
        (let ((corners (append near (list (corner 1 (/ (+ i 1) 16)) (corner -1 (/ (+ i 1) 16))))))
          (with-copy
            (pen-up) (goto (last corners)) (pen-down)
            (pen-color color)
            (with-fill color (for-each goto corners))))))))

(define-render-rule (stem size)
  (thickness 0.45)
  (with-color (if (> size 4) "#b9c98f" "#8fae62") (forward (* 0.7 size))))

(define-render-rule (leaf age)
  (pitch 18)
  (blade (* 6.5 age) 0.65 -2 "#7da357" "#2c6234"))

(define-render-rule (flower age)
  (dotimes (i 3)
    (with-copy (roll (* 120 i)) (pitch -9) (thickness 0.2) (pen-color "#f29a17") (forward (* 5.2 age)) (dot 1.1)))
  (dotimes (i 6)
    (with-copy
      (roll (+ 10 (* 60 i)))
      (pitch (if (even? i) -52 -42))
      (blade (* 6 age) (* 1.15 age) 3 "#46217f" (if (even? i) "#b394e6" "#8659c9")))))

(background "#f8f6ee")
(for-each (lambda (x lean size)
            (with-scale size
              (move x 0 0)
              (turn lean)
              (roll (* 9 lean))
              (render-l-system (step-l-system-times 6 (crocus)) #f)))
          '(-9 0 9) '(13 -1 -15) '(0.8 1 0.88))
