;;; Scenes

;; (save-scene [scene] path [#:version number] [#:precision digits])
;; Writes a scene, or what has been drawn so far, to a file under the current folder. The extension chooses the
;; format. The keywords work as `--scene-version` and `--precision` do.
;; Search: export, output, PNG, SVG
;; > (forward 1) (save-scene "line.svg") (save-scene "line.json" #:version 2)
(define (save-scene first (path (%nothing)) #:version (version #f) #:precision (precision #f))
  (if (%missing? path) (%save-scene version precision first) (%save-scene version precision first path)))

;; (scene->json [scene] [#:version number] [#:precision digits])
;; The scene as a string of scene JSON. It ignores `--scene-version` and `--precision`, and has keywords for those.
;; > (string? (scene->json (with-scene (dot 1))))  => #t
(define (scene->json (scene (%nothing)) #:version (version #f) #:precision (precision #f))
  (if (%missing? scene) (%scene->json version precision) (%scene->json version precision scene)))

;; (scene-restyle scene [#:color color] [#:fill color] [#:width width] [#:layer name])
;; A copy of the scene with another line colour, fill, line width or layer. Whatever you leave out stays as it was.
;; Search: recolor
;; > (draw-scene (scene-restyle (with-scene (circle 5)) #:color "navy" #:fill "gold" #:width 0.5))
(define (scene-restyle scene #:color (color #f) #:fill (fill #f) #:width (width 'as-it-is) #:layer (layer #f))
  (let ((has-width? (not (eq? width 'as-it-is))))
    (%restyle scene color fill has-width? (and has-width? width) layer)))

;; (define-shape (name parameter ...) body ...)
;; Like `define`, but memoised. A call with the same arguments and variables as an earlier one places an instance
;; of that call's drawing.
;; Search: instancing, memoization, memoize, cache, reuse, fast, recursion
;; > (define-shape (fork n) (forward 1) (when (> n 0)
;;     (with-scale 0.6 (left 40) (fork (- n 1))) (with-scale 0.6 (right 40) (fork (- n 1)))))
;;   (fork 39) (scene-segment-count)  => 1099511627775
(define-syntax define-shape
  (syntax-rules ()
    ((_ (name . parameters) first body ...) (define name (%shape name parameters first body ...)))))

;; (define-fractal (name parameter ...) body ...)
;; Defines a recursive function that needs no base case. It ends where its marks become too small to see. Each call
;; runs on a copy of the turtle, has its own random numbers, and returns no value.
;; Search: recursion, base case, level of detail, infinite, Context Free
;; > (define-fractal (tree) (forward 1) (turtle-scale 0.5) (left 30) (tree) (right 60) (tree)) (tree)
(define-syntax define-fractal
  (syntax-rules ()
    ((_ (name . parameters) first body ...) (define name (%fractal name parameters first body ...)))))

(define-syntax %fractal
  (syntax-rules ()
    ((_ name parameters body ...)
     (let ((fractal (%new-fractal 'name)))
       (%shape-function fractal
                        (lambda parameters
                          (let* ((arguments (%parameter-values parameters)) (depth (%enter-fractal fractal arguments)))
                            (when depth
                              (%unfold fractal arguments (lambda () body ... (void)))
                              (%leave-fractal depth)))))))))

(define (%unfold fractal arguments body)
  (if (%may-recur? fractal) (%reusing fractal arguments body) (body)))

(define-syntax %shape
  (syntax-rules ()
    ((_ name parameters body ...)
     (let ((shape (%new-shape 'name)))
       (%shape-function shape
                        (lambda parameters
                          (%reusing shape (%parameter-values parameters) (lambda () body ...))))))))

(define-syntax %parameter-values
  (syntax-rules ()
    ((_ ()) '())
    ((_ ((name default) . more)) (cons name (%parameter-values more)))
    ((_ (name . more)) (cons name (%parameter-values more)))
    ((_ rest) rest)))

(define (%reusing shape arguments body)
  (let ((found (%begin-part shape arguments)))
    (if (pair? found)
        (car found)
        (%end-part shape found arguments (body)))))

;; (define-param name default [#:min least] [#:max greatest])
;; Defines a variable that has a slider in the live preview, and that `-D name=value` can override.
;; Search: parameter, argument, input, setting
;; > (define-param depth 8 #:min 1 #:max 12) depth  => 8
(define-syntax define-param
  (syntax-rules ()
    ((_ name default option ...) (define name (%declare 'name default option ...)))))

(define (%declare name default #:min (least #f) #:max (greatest #f))
  (%parameter name default least greatest))
