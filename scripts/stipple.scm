; A stipple of an image that Frond draws first: three spheres on a table. Try -o stipple.png.

(define (sphere x y radius)
  (jump (+ x (* 0.45 radius)) (- y (* 0.9 radius)))
  (dotimes (i 40)
    (with-fill (rgb 0 0 0 0.06) (ellipse (* radius (- 1.35 (/ i 50))) (* radius (- 0.36 (/ i 160))))))
  (jump x y)
  (with-clip (with-scene (with-copy (jump 0 0) (dot (* 2 radius))))
    (with-color (hsl 0 0 0.42) (dot (* 2 radius)))
    (dotimes (i 120)
      (let ((share (/ i 120)))
        (jump (- x (* radius (lerp 0.05 0.4 share))) (+ y (* radius (lerp 0.08 0.45 share))))
        (pen-color (hsl 0 0 (if (< i 14) (- 0.42 (* i 0.026)) (sin (remap i 14 120 0.06 1.57)))))
        (dot (* 2.15 radius (- 1 share)))))))

(save-scene (with-scene
              (with-copy
                (pen-up)
                (dotimes (i 100)
                  (jump 500 (+ 395 (* i 4)))
                  (with-fill (hsl 0 0 (lerp 0.55 0.975 (sqrt (/ i 99)))) (rectangle 1000 4.5)))
                (with-fill "#f4f4f4" (polygon '((-500 -791) (500 -791) (500 -400) (-500 -400))))
                (sphere 400 450 230) (sphere 730 300 130) (sphere 215 190 85)))
            "spheres.png")

(define image (load-image "spheres.png"))
(define dots (make-point-set))

(background "#faf6ec")
(pen-color "#1c1a27")
(repeat 260000
  (let* ((place (list (random-between 22 (- (image-width image) 22)) (random-between 22 (- (image-height image) 22))))
         (dark (- 1 (apply image-brightness image place))))
    (when (and (> dark 0.015) (null? (within dots place (/ 1.55 (sqrt dark)))))
      (point-set-add! dots place)
      (apply jump place)
      (dot (lerp 1.7 2.5 dark)))))
