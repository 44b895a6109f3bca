;;; Scenes as geometry

;; (scene-warp scene function [#:step length])
;; A copy of the scene, with each point moved to the list that `(function x y)` returns. Lines are bent in steps of
;; `#:step`, which is 1/200 of the scene's size by default.
;; Search: distort, deform, transform
;; > (draw-scene (scene-warp (with-scene (with-copy (forward 2))) (lambda (x y) (list x (* x x))))) (scene-bounds)  => (0.0 0.0 2.0 4.0)
(define (scene-warp scene function #:step (step #f))
  (%warped scene step (map (lambda (point) (%moved (apply function point))) (%warp-points scene step))))

;; (along scene spacing function)
;; Calls `(function)` at even distances on each of a scene's paths, with a copy of the turtle that faces along it.
;; The scene lies where `draw-scene` would put it.
;; Search: follow path, border
;; > (along (with-scene (rectangle 4 2)) 1 (lambda () (left 90) (forward 0.2))) (scene-segment-count)  => 12
(define (along scene spacing function)
  (for-each (lambda (stop)
              (with-copy
                (%jump-by (car stop) (cadr stop))
                (left (caddr stop))
                (function)))
            (%stops scene spacing)))

;;; Fields

;; (contours function x0 y0 x1 y1 levels [#:steps count])
;; The contour lines of `(function x y)` between two corners, as lists of points. `levels` is a list of heights, or
;; a count of evenly spaced ones. The longer side is sampled in 200 steps by default.
;; Search: isolines, marching squares, topographic
;; > (for-each polyline (contours hypot -2 -2 2 2 '(1))) (round (scene-area (current-scene)))  => 3.0
(define (contours function x0 y0 x1 y1 levels #:steps (steps 200))
  (let* ((grid (%grid x0 y0 x1 y1 steps))
         (row (lambda (y) (map (lambda (x) (%height (function x y))) (car grid)))))
    (%contours (list x0 y0 x1 y1) (length (car grid)) (append-map row (cadr grid)) levels)))

;; (lerp from to fraction)
;; The number that is a fraction of the way from one to the other.
;; Search: interpolate
;; > (lerp 10 20 1/4)  => 25/2
(define (lerp from to fraction)
  (if (< fraction 1/2)
      (+ from (* (- to from) fraction))
      (- to (* (- to from) (- 1 fraction)))))

;; (clamp value low high)
;; The value, but no less than low and no more than high.
;; > (clamp 7 0 5)  => 5
(define (clamp value low high)
  (when (> low high) (%refuse (format "needs its low bound first, but got ~a and then ~a" low high)))
  (min (max value low) high))

;; (remap value from-low from-high to-low to-high)
;; Maps the value from the first range to the second.
;; > (remap 0 -1 1 0 100)  => 50
(define (remap value from-low from-high to-low to-high)
  (when (= from-low from-high) (%refuse (format "needs a first range with two different ends, but both are ~a" from-low)))
  (lerp to-low to-high (/ (- value from-low) (- from-high from-low))))

;; (hypot x y)
;; The distance of the point from the origin.
;; > (hypot 3 4)  => 5.0
(define (hypot x y) (%math 'hypot x y))

;; (atan2 y x)
;; The direction of the point, in radians.
;; > (atan2 0 -1)  => 3.141592653589793
(define (atan2 y x) (atan y x))
