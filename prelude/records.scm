;;; Records

;; (define-record-type name (constructor field ...) predicate (field accessor [modifier]) ...)
;; Defines a new type with named fields.
;; > (define-record-type bud (make-bud age) bud? (age bud-age set-bud-age!)) (make-bud 3)  => #<bud age: 3>
(define-syntax define-record-type
  (syntax-rules ()
    ((_ (name) . rest) (define-record-type name . rest))
    ((_ name (constructor given ...) predicate (field operation ...) ...)
     (%define-record name name #f (constructor given ...) predicate (field operation ...) ...))
    ((_ name constructor predicate (field operation ...) ...)
     (define-record-type name (constructor field ...) predicate (field operation ...) ...))))

(define-syntax %define-record
  (syntax-rules ()
    ((_ type name transparent? (constructor given ...) predicate (field operation ...) ...)
     (begin
       (define type (%record-type 'name '(field ...) transparent?))
       (define predicate (let ((kind type)) (lambda (value) (%record? kind value))))
       (%define-field type field operation ...) ...
       (define constructor
         (let ((kind type) (field #f) ...)
           (%field-index kind 'given) ...
           (lambda (given ...) (%record kind field ...))))))))

(define-syntax %define-field
  (syntax-rules ()
    ((_ type field) (begin))
    ((_ type field accessor) (define accessor (%accessor type (%field-index type 'field))))
    ((_ type field accessor modifier)
     (begin (%define-field type field accessor)
            (define modifier (%modifier type (%field-index type 'field)))))))

(define (%accessor type index)
  (lambda (record) (%record-ref type record index)))

(define (%modifier type index)
  (lambda (record value) (%record-set! type record index value)))
