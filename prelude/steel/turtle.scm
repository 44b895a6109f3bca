;;; The macros of `(require "frond/turtle")`, for a stock Steel engine. This file is in Steel's own Scheme.
;;; `src/steel` has the functions, and provides those whose names do not start with %.

(require-builtin frond/turtle/primitives)

(provide with-copy with-scale with-stretch with-skew with-symmetry with-mirror
         with-color with-width with-opacity with-order with-fill filled
         with-smooth with-taper with-clip with-layer with-group with-scene
         repeat dotimes one-of define-param)

; Runs a body in a scope that has just been opened. An error or a jump leaves the scope, and a jump back enters it again.
(define (%within scope body)
  (dynamic-wind (lambda () (%enter scope)) body (%leaver scope)))

(define (%count-up done end body)
  (when (< done end)
    (body done)
    (%count-up (+ done 1) end body)))

; Steel lets a name in these macros capture the same name in a user's macro, so each starts with %.

; The scope is closed here, and not in %within, so that an error in closing it points at the user's code.
(define-syntax %scoped
  (syntax-rules ()
    [(_ %opening) (%scoped %opening void)]
    [(_ %opening %body ...)
     (let ([%scope %opening])
       (%within %scope (lambda () (%end-of-scope %scope (let () %body ...)))))]))

(define-syntax with-copy
  (syntax-rules () [(_ %body ...) (%scoped (%with-copy) %body ...)]))
(define-syntax with-scale
  (syntax-rules () [(_ %factor %body ...) (%scoped (%with-scale %factor) %body ...)]))
(define-syntax with-stretch
  (syntax-rules () [(_ %along %across %body ...) (%scoped (%with-stretch %along %across) %body ...)]))
(define-syntax with-skew
  (syntax-rules () [(_ %degrees %body ...) (%scoped (%with-skew %degrees) %body ...)]))
(define-syntax with-mirror
  (syntax-rules () [(_ %body ...) (%scoped (%with-mirror) %body ...)]))
(define-syntax with-color
  (syntax-rules () [(_ %color %body ...) (%scoped (%with-color %color) %body ...)]))
(define-syntax with-width
  (syntax-rules () [(_ %width %body ...) (%scoped (%with-width %width) %body ...)]))
(define-syntax with-opacity
  (syntax-rules () [(_ %opacity %body ...) (%scoped (%with-opacity %opacity) %body ...)]))
(define-syntax with-order
  (syntax-rules () [(_ %z %body ...) (%scoped (%with-order %z) %body ...)]))
(define-syntax with-fill
  (syntax-rules () [(_ %paint %body ...) (%scoped (%with-fill %paint) %body ...)]))
(define-syntax filled
  (syntax-rules () [(_ %body ...) (%scoped (%filled) %body ...)]))
(define-syntax with-smooth
  (syntax-rules () [(_ %body ...) (%scoped (%with-smooth) %body ...)]))
(define-syntax with-taper
  (syntax-rules () [(_ %body ...) (%scoped (%with-taper) %body ...)]))
(define-syntax with-clip
  (syntax-rules () [(_ %scene %body ...) (%scoped (%with-clip %scene) %body ...)]))
(define-syntax with-layer
  (syntax-rules () [(_ %name %body ...) (%scoped (%with-layer %name) %body ...)]))
(define-syntax with-scene
  (syntax-rules () [(_ %body ...) (%scoped (%with-scene) %body ...)]))

; The body's first form is handed over quoted, in case it is a misspelt keyword.
(define-syntax with-symmetry
  (syntax-rules ()
    [(_ %count #:mirror %mirrors %body ...) (%scoped (%with-symmetry %count %mirrors) %body ...)]
    [(_ %count %first %body ...) (%scoped (%with-symmetry %count #f '%first) %first %body ...)]
    [(_ %count) (%scoped (%with-symmetry %count #f))]))

(define-syntax with-group
  (syntax-rules ()
    [(_ %name #:data %pairs %body ...) (%scoped (%with-group %name %pairs) %body ...)]
    [(_ %name %first %body ...) (%scoped (%with-group %name '() '%first) %first %body ...)]
    [(_ %name) (%scoped (%with-group %name '()))]))

(define-syntax dotimes
  (syntax-rules () [(_ (%name %count) %body ...) (%count-up 0 (%dotimes %count) (lambda (%name) void %body ...))]))

(define-syntax repeat
  (syntax-rules () [(_ %count %body ...) (%count-up 0 (%repeat %count) (lambda (%done) void %body ...))]))

(define-syntax one-of
  (syntax-rules () [(_ (%weight %body ...) ...) ((%one-of (list %weight ...) (list (lambda () void %body ...) ...)))]))

(define-syntax define-param
  (syntax-rules () [(_ %name %default %option ...) (define %name (%define-param '%name %default %option ...))]))
