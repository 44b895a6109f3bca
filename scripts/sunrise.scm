; A plot for two pens, in which clips keep each set of lines to its own shape. Try --page a4 --plot -o sunrise.svg.

(define frame (with-scene (rectangle 150 210)))
(define sun (with-scene (with-copy (jump 18 42) (circle 34))))

(define (ridge row)
  (for/list ((x (iota 161 -80)))
    (list x (- 44 (* row (+ 17 row)) (* (- 52 (* row 5)) (abs (noise (/ x (+ 56 (* row 14))) (+ 0.3 (* row 3.7)) #:octaves 3)))))))

(define (range row)
  (with-scene (polygon (append (ridge row) '((80 -150) (-80 -150))))))

(define (behind row shape)
  (apply scene-difference (scene-intersection shape frame) (map range (iota (- 6 row) row))))

(with-layer "red"
  (pen-color "#c8361f")
  (with-clip (behind 0 sun)
    (dotimes (i 100) (polyline `((-20 ,(+ 8 (* i 0.7))) (60 ,(+ 8 (* i 0.7)))))))
  (with-clip (behind 0 (scene-difference frame (scene-offset sun 2)))
    (with-copy
      (jump 18 42)
      (dotimes (i 44) (circle (+ 36.5 (* i (+ 0.9 (* i 0.045)))))))))

(with-layer "blue"
  (pen-color "#14305c")
  (dotimes (row 6)
    (with-clip (behind (+ row 1) (range row))
      (dotimes (i 34)
        (polyline (map (lambda (point)
                         (list (car point)
                               (- (cadr point) (* i (+ 0.3 (* i 0.05)) (+ 1 (* 0.5 (noise (/ (car point) 24) row (/ i 30))))))))
                       (ridge row))))))
  (rectangle 150 210))
