; Tulips in a vase, on a turntable. Try --turntable --frames 48 --fps 16 -o posy.gif.

(define (tulip color)
  (pen-color "#6c9a45")
  (pen-width 0.16)
  (repeat 8 (forward (random-between 0.75 1.05)) (pitch-down 1.5))
  (dotimes (i 6)
    (with-copy
      (roll-left (* i 60))
      (pitch-down (if (odd? i) 62 70))
      (draw-scene (curved-petal #:length 2.1 #:width 1.45 #:peak 0.5 #:curl -105 #:fold 50 #:color "#f6e7b0" #:tip color)))))

(look 'lit)
(ground)
(camera 0 18 #:fov 24)
(background "#efe9df")
(left 90)
(with-copy
  (pen-color "#35607a")
  (dotimes (i 14)
    (pen-width (+ 2.1 (* 0.9 (sin (* i 0.36)))))
    (forward 0.2)))
(move 1)
(dotimes (i 13)
  (roll-left 137.5)
  (with-copy
    (pitch-down (* 6.4 (sqrt i)))
    (tulip (list-ref '("#d81e3c" "#f2681c" "#c2185b" "#f4b41a") (modulo i 4))))
  (with-copy
    (move 2)
    (pitch-down (+ 10 i))
    (draw-scene (curved-leaf #:length (random-between 4.5 6) #:width 1 #:curl (+ 20 (* i 6)) #:color "#477d3e" #:tip "#7fae5c"))))
