; Balloons at dawn. A gore is one outline, stretched across, and the lake is the same sky, mirrored and squashed.

(define outline
  (with-scene
    (with-copy
      (polygon (append (for/list ((turn (in-range -126 127 6)))
                         (list (cos (* turn (/ pi 180))) (sin (* turn (/ pi 180)))))
                       '((-1.35 0.2) (-1.35 -0.2)))))))

(define (balloon hue other)
  (left 90)
  (dotimes (i 5)
    (let* ((own (if (even? i) hue other))
           (shading (radial-gradient 1.7 (list (hsb own 0.35 1) (hsb own 0.75 0.9) (hsb (- own 25) 0.85 0.35)))))
      (with-stretch 1 (cos (* i 0.35))
        (draw-scene (scene-restyle outline #:color "none" #:fill shading)))))
  (with-color "#3a2030"
    (move -1.35)
    (with-symmetry 1 #:mirror #t (sidestep 0.19) (left 192) (with-width 0.015 (forward 0.3)))
    (move -0.38)
    (filled (rectangle 0.2 0.28))))

(define (hills height color seed)
  (with-color color
    (filled (polygon (append '((21 0) (-21 0))
                             (for/list ((x (in-range -21 21.1 0.25)))
                               (list x (* height (+ 1.1 (noise (* x 0.13) seed)) (+ 0.15 (abs (/ x 20)))))))))))

(define sky
  (with-scene
    (with-copy
      (with-copy
        (pen-up) (left 90)
        (with-fill (linear-gradient 22 '((0 "#ffd9a0") (0.3 "#f59e8b") (1 "#4a5fa5"))) (move 12) (rectangle 24 42))
        (jump 0 0)
        (with-fill (radial-gradient 10 '((0.24 "white") (0.26 "#fff3c8c0") (1 "transparent")))
          (sidestep -10) (arc 10 180)))
      (hills 4 "#c7808f" 1.3)
      (hills 2.4 "#7d5680" 7.6)
      (for ((x '(-3 14 6.5 -10)) (y '(8 8.5 14 12)) (size '(0.9 1.4 2.3 3.8)) (hue '(280 20 190 350)))
        (with-scale size (jump x y) (balloon hue 48))))))

(canvas 40 32)
(jump 0 -7)
(draw-scene sky)
(with-stretch 1 -0.45 (draw-scene sky))
(pen-up) (right 90)
(with-fill (linear-gradient 9 '("#2a3a7020" "#2a3a7090")) (move 5) (rectangle 10 42))
