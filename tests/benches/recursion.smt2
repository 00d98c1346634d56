; The factorial counted down, with Z3's own unfolding of the definition. Both queries are unsatisfiable.
(set-option :timeout 10000)
(define-fun-rec fact ((n Int)) Int (ite (<= n 0) 1 (* n (fact (- n 1)))))
(declare-const f Int)
(declare-const i Int)
(declare-const N Int)
(assert (= (* f (fact i)) (fact N)))

; The body keeps the invariant.
(push)
(assert (> i 0))
(assert (not (= (* (* f i) (fact (- i 1))) (fact N))))
(check-sat)
(pop)

; At the exit, the invariant gives the postcondition.
(assert (<= i 0))
(assert (not (= f (fact N))))
(check-sat)
