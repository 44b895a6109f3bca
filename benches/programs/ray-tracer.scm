;; Traces shiny spheres with shadows and reflections, and adds up the picture's red, green and blue.

(define width 240)
(define height 180)

(define (v+ a b) (map + a b))
(define (v- a b) (map - a b))
(define (v* k v) (map (lambda (x) (* k x)) v))
(define (dot-product a b) (apply + (map * a b)))
(define (normalize v) (v* (/ 1 (sqrt (dot-product v v))) v))

;; Centre, radius, colour and how much it mirrors. The last is the ground.
(define spheres
  '(((0 0 5) 1 (1 0.2 0.2) 0.3)
    ((-2.1 0 5.5) 1 (0.2 1 0.3) 0.5)
    ((1.7 -0.4 4.2) 0.6 (0.2 0.4 1) 0.2)
    ((-0.7 -0.7 3.4) 0.3 (1 0.9 0.1) 0)
    ((0 -1001 5) 1000 (0.8 0.8 0.8) 0.25)))
(define centre car)
(define radius cadr)
(define colour caddr)
(define mirror cadddr)

(define light (normalize '(-1 2 -1.5)))

;; How far along the ray the sphere is, or #f for a miss.
(define (intersect sphere origin dir)
  (let* ((oc (v- origin (centre sphere)))
         (b (dot-product oc dir))
         (disc (- (* b b) (- (dot-product oc oc) (square (radius sphere))))))
    (and (> disc 0)
         (let ((t (- (- b) (sqrt disc))))
           (and (> t 0.001) t)))))

(define (nearest-hit origin dir)
  (fold (lambda (sphere best)
          (let ((t (intersect sphere origin dir)))
            (if (and t (or (not best) (< t (car best)))) (cons t sphere) best)))
        #f spheres))

(define (trace-ray origin dir depth)
  (let ((hit (nearest-hit origin dir)))
    (if hit
        (let* ((sphere (cdr hit))
               (point (v+ origin (v* (car hit) dir)))
               (normal (normalize (v- point (centre sphere))))
               (bounce (v- dir (v* (* 2 (dot-product dir normal)) normal)))
               (shadow? (any (lambda (s) (intersect s point light)) spheres))
               (diffuse (if shadow? 0 (max 0 (dot-product normal light))))
               (shine (if shadow? 0 (expt (max 0 (dot-product bounce light)) 30)))
               (own (map (lambda (c) (+ (* c (+ 0.1 diffuse)) shine)) (colour sphere)))
               (k (mirror sphere)))
          (if (and (> depth 0) (> k 0))
              (v+ (v* (- 1 k) own) (v* k (trace-ray point bounce (- depth 1))))
              own))
        (v* (- 1 (* 0.5 (second dir))) '(0.4 0.55 0.8)))))

(define (pixel i j)
  (let ((dir (normalize (list (/ (- i (/ width 2)) height) (- 0.5 (/ j height)) 1.0))))
    (map (lambda (c) (exact (round (* 255 (min c 1))))) (trace-ray '(0 0 0) dir 3))))

(define totals '(0 0 0))
(do ((j 0 (+ j 1))) ((= j height))
  (do ((i 0 (+ i 1))) ((= i width))
    (set! totals (v+ totals (pixel i j)))))

(for-each display (list (first totals) " " (second totals) " " (third totals) "\n"))
