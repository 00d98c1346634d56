(** The statement that the kernel takes for [x := p(e)] is faithful to the call. The result [r] goes
    to the target [x]. For a call without a target, let [x] and [r] be the same variable. *)

From Hoarex Require Export Procedures.

Section Calls.
  Variables (procedures : nat -> procedure) (name : nat) (parameters : list var) (r x : var).
  Variables (arguments : state -> state) (defined : formula).

  Let a := contract (procedures name).
  Let bound (s : state) := set parameters (arguments s) s.
  Let place (y : var) := if Nat.eq_dec y r then x else y.
  (** The callee's last state, as the primed variables of the caller's statement give it. *)
  Let primed (s t : state) := set (listed a) (fun y => t (place y)) (bound s).

  Definition the_call : call :=
    {| callee := name;
       stands_for :=
         {| listed := map place (listed a);
            guard s := defined s /\ guard a (bound s);
            relation s t := relation a (bound s) (primed s t);
            words s t := words a (bound s) (primed s t) |};
       ready s := defined s /\ guard a (bound s);
       enter := bound;
       leave s t y := if Nat.eq_dec y x then t r else set (r :: parameters) s t y |}.

  Theorem calls_are_faithful :
    (forall y, In y parameters -> ~ In y (listed a) /\ y <> r /\ y <> x) ->
    x = r \/ In r (listed a) /\ ~ In x (listed a) ->
    is_faithful procedures the_call.
  Proof.
    intros ReadOnly Target s [Defined Guard]. repeat (split; [assumption || now split|]).
    intros w t (Same & Related & Word). fold a in Same, Related, Word.
    change (same_outside (listed a) (bound s) t) in Same.
    assert (Back : primed s (leave the_call s t) = t).
    { extensionality y. unfold primed, set at 1.
      destruct (in_dec Nat.eq_dec y (listed a)) as [Listed|]; [|now apply Same].
      cbn [leave the_call]. unfold place.
      destruct (Nat.eq_dec y r) as [->|Other]; [now destruct Nat.eq_dec|].
      destruct (Nat.eq_dec y x) as [->|]; [tauto|]. symmetry. apply same_outside_set.
      intros [<- | Bound]; [tauto | now apply ReadOnly in Bound]. }
    split; [|cbn [stands_for the_call relation words]; now rewrite Back].
    intros y Unlisted. cbn [leave the_call stands_for listed] in *. rewrite in_map_iff in Unlisted.
    assert (Kept : forall z, ~ In z (listed a) -> ~ In z parameters -> s z = t z).
    { intros z NotListed Free. rewrite <- (Same z NotListed). now apply same_outside_set. }
    destruct (Nat.eq_dec y x) as [->|NotTarget].
    - assert (~ In r (listed a))
        by (intros Listed; apply Unlisted; exists r; unfold place; now destruct Nat.eq_dec).
      destruct Target as [NoTarget|]; [rewrite NoTarget | tauto].
      apply Kept; [assumption|]. intros Bound. now apply ReadOnly in Bound.
    - unfold set. destruct in_dec as [|Free]; [reflexivity|]. simpl in Free.
      apply Kept; [|tauto]. intros Listed. apply Unlisted. exists y.
      unfold place. destruct Nat.eq_dec; [subst|]; tauto.
  Qed.
End Calls.
