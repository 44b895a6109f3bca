;;; 3D

;; (camera azimuth elevation [#:fov degrees])
;; Looks at the scene from these angles. With a field of view there is perspective. `--camera` and `--fov` win over it.
;; > (camera 30 20 #:fov 35) (block 1 1 1)
(define (camera azimuth elevation #:fov (fov #f))
  (%camera azimuth elevation fov))

;; (curved-leaf [option value] ...)
;; A scene of a pointed leaf along x, for `draw-scene` or `#:surfaces`. The options are `#:length`, `#:width`, `#:peak` (how far
;; along it is widest), `#:curl` and `#:fold` (in degrees), and the colours `#:color`, `#:tip` and `#:veins`.
;; > (scene-bounds (curved-leaf #:length 2 #:width 0 #:curl 0 #:veins "black"))  => (0.0 0.0 2.0 0.0)
(define (curved-leaf #:length (length 1) #:width (width #f) #:peak (peak 0.4) #:curl (curl 35) #:fold (fold 20)
                     #:color (color "#4c8a35") #:tip (tip color) #:veins (veins #f))
  (%painted (%blade length (or width (* 0.45 length)) peak curl fold #f) color tip veins))

;; (curved-petal [option value] ...)
;; Like `curved-leaf`, but blunt and cupped.
;; > (repeat 5 (draw-scene (curved-petal #:color "gold" #:curl -40)) (left 72))
(define (curved-petal #:length (length 1) #:width (width #f) #:peak (peak 0.62) #:curl (curl 30) #:fold (fold 45)
                      #:color (color "#f3b7cf") #:tip (tip color) #:veins (veins #f))
  (%painted (%blade length (or width (* 0.6 length)) peak curl fold #t) color tip veins))
