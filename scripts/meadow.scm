; A meadow of thousands of plants. Each kind is stored once, so it needs the memory of a few.

(define-param radius 21 #:min 2 #:max 40)

(define (stalk height bend)
  (repeat 6 (forward (/ height 6)) (pitch-down (/ bend 6))))

(define (flower height petals petal heart size)
  (with-scene
    (with-copy
      (pen-color "#5d8c37")
      (pen-width 0.07)
      (repeat 3 (roll-left 137) (with-copy (pitch-down 28) (draw-scene (curved-leaf #:length 2.4 #:width 0.4 #:curl 60))))
      (stalk height 26)
      (with-color heart (dot size))
      (repeat petals (roll-left (/ 360 petals)) (with-copy (pitch-down 68) (draw-scene petal))))))

(define (tuft color)
  (with-scene
    (repeat 9
      (with-copy
        (roll-left (random 360))
        (pitch-down (random 22))
        (draw-scene (curved-leaf #:length (random-between 2.2 4.4) #:width 0.17 #:curl (random 70) #:color color #:tip "#c2c862"))))))

(define kinds
  (list (flower 5.4 5 (curved-petal #:length 0.8 #:width 1 #:curl -55 #:color "#c9170f" #:tip "#f2401c") "#1d1418" 0.3)
        (flower 4.3 14 (curved-petal #:length 0.68 #:width 0.2 #:curl 30 #:color "#fffdf4") "#f2bb1d" 0.38)
        (flower 4.8 9 (curved-petal #:length 0.5 #:width 0.3 #:curl 5 #:color "#3f5fd0" #:tip "#7f9cf5") "#342a77" 0.2)))
(define grasses (map tuft '("#3f7628" "#568a2c" "#6d9637")))

(define (sow plant x z)
  (with-scale (random-between 0.75 1.2)
    (pen-up) (goto x 0 z) (left 90) (roll-left (random 360)) (pitch-down (random 9))
    (draw-scene plant)))

(look 'lit)
(ground)
(camera 0 27 #:fov 30)
(background "#f4f0e1")
(for ((spot (scatter (with-scene (circle radius)) 0.75)))
  (let* ((x (car spot)) (z (cadr spot))
         (drift (+ 1.5 (* 2.6 (noise (/ x 13) (/ z 13))) (random-normal 0 0.5))))
    (sow (random-choice grasses) x z)
    (when (< (random) 0.42) (sow (list-ref kinds (exact (floor (clamp drift 0 2)))) x z))))
