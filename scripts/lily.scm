; Lilies, with curved petals and leaves. The letters are words, and most are drawn by rules of their own.

(define-l-system lily "!(0.2)stem(15)"
  ("stem(n) : n > 0" -> "F(0.62)/(137.5)[&(66-n)~leaf(2+n*0.13)]&(nran(0,2))stem(n-1)")
  ("stem(n) : n = 0" -> "F(0.6)[&(56)stalk(2.8)flower]/(130)F(0.5)[&(58)stalk(3)flower]/(130)F(0.9)[&(50)stalk(2.6)flower]/(120)[&(14)stalk(2.6)bud]")
  #:interpret '(("stalk(l)" . "!(0.13)F(l/3)&(9)F(l/3)&(12)F(l/3)")
                ("flower" . "three/(60)[&(8)~sepal]/(120)[&(8)~sepal]/(120)[&(8)~sepal]stamen(6)'(1)!(0.07)F(2.5)!(0.2)F(0.03)")
                ("three" . "[&(4)~petal]/(120)[&(4)~petal]/(120)[&(4)~petal]")
                ("stamen(n) : n > 0" . "[&(9)'(1)!(0.04)F(1.1)&(10)F(1)'(2)+(90)f(-0.17)!(0.13)F(0.34)]/(60)stamen(n-1)")
                ("bud" . "[&(22)~husk]/(120)[&(22)~husk]/(120)[&(22)~husk]"))
  #:words '("stem" "stalk" "leaf" "flower" "three" "petal" "sepal" "stamen" "bud" "husk"))

(define (petal width)
  (curved-leaf #:length 3.9 #:width width #:peak 0.56 #:curl 138 #:fold 22 #:color "#e0457b" #:tip "#fff4f2"))

(look 'lit)
(camera 0 12 #:fov 20)
(background "#1d2529")
(for ((x '(-2.6 2.2)) (lean '(101 82)) (size '(1 0.86)))
  (with-scale size
    (draw-system lily 17 #:x x #:y 0 #:angle lean #:colors '("#5c8a3a" "#d9e2a0" "#a8480f")
                 #:surfaces `(("petal" . ,(petal 1.5)) ("sepal" . ,(petal 1.15))
                              ("leaf" . ,(curved-leaf #:width 0.17 #:curl 55 #:color "#3f7a34" #:tip "#6aa243"))
                              ("husk" . ,(curved-petal #:length 2.3 #:width 1 #:peak 0.55 #:curl -44 #:fold 70
                                                       #:color "#8fb055" #:tip "#f0a3b8"))))))
