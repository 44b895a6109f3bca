; A contour landscape, cut from paper: each level of the noise is a sheet that shades the one beneath.

(define (height x y)
  (let ((x (+ x (* 10 (noise (/ x 36) (/ y 36) 3.3)))) (y (+ y (* 10 (noise (/ x 36) (/ y 36) 8.7)))))
    (+ (* 1.15 (noise (/ x 34) (/ y 34) 1.5 #:octaves 4))
       (- 0.42 (* 0.72 (expt (hypot (/ x 88) (/ y 66)) 2))))))

(define (ground level)
  (if (< level -0.01)
      (oklch (remap level -0.9 0 0.34 0.87) 0.075 (remap level -0.9 0 255 185))
      (oklch (remap level 0 1 0.66 0.98) (remap level 0 1 0.12 0.03) (remap level 0 1 148 40))))

(define (area line) (scene-area (with-scene (polygon line))))
(define levels (iota 19 -0.8 0.1))
(define lines (sort (contours height -170 -130 170 130 levels #:steps 340) (lambda (a b) (> (area a) (area b)))))

; All that lies above a level. A contour within another is the shore of a hollow.
(define (terrace level)
  (fold (lambda (line land)
          (let ((ring (with-scene (polygon line))))
            (if (apply scene-contains? land (car line)) (scene-difference land ring) (scene-union land ring))))
        (with-scene (void))
        (filter (lambda (line) (< (abs (- (apply height (car line)) level)) 0.05)) lines)))

(canvas 216 166)
(background "#f7f3e8")
(with-clip (with-scene (rectangle 200 150))
  (with-fill (ground -0.9) (with-color "none" (rectangle 200 150)))
  (for ((level levels))
    (let* ((sheet (terrace level))
           (painted (lambda (color)
                      (scene-intersection (with-scene (with-copy (jump 0 0) (pen-color color) (dot 400))) sheet))))
      (for ((offset '(0.25 0.5 0.8 1.2)))
        (with-copy (jump offset (- offset)) (draw-scene (painted "#0a1a2a1c"))))
      (with-copy (jump -0.15 0.15) (draw-scene (painted "#ffffff70")))
      (draw-scene (painted (ground level))))))
