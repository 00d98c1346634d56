(** Constants, axioms, and proofs that cite other results.

    The other files take one interpretation of the constants for given. Here a judgement or a fact
    is a [claim] about the interpretation, and a proof shows it wherever its axioms hold. *)

From Hoarex Require Export Loops.

(** The value of each constant, of each application of a function without a body, and of each
    [x / 0]. It has no program variable, so no command changes it and no axiom can mention one. *)
Definition interpretation := nat -> Z.

(** A judgement is the claim [fun i => valid k (P i) (c i) (Q i)]. *)
Definition claim := interpretation -> Prop.

Lemma constants_can_be_chosen (Ks : list nat) : forall values (i : interpretation),
  NoDup Ks -> length values = length Ks -> exists j, same_outside Ks i j /\ map j Ks = values.
Proof.
  induction Ks as [|K Ks Rest]; intros [|value values] i Distinct Length; try discriminate.
  - now exists i.
  - invert Distinct. destruct (Rest values i) as (j & Same & <-); auto.
    exists (set [K] (fun _ => value) j). split.
    + intros x Hx. simpl in Hx. rewrite Same by tauto. apply same_outside_set. simpl. tauto.
    + simpl. f_equal; [unfold set; destruct in_dec; simpl in *; tauto|].
      apply map_ext_in. intros x Hx. symmetry. apply same_outside_set. now intros [<- | []].
Qed.

Section Proofs.
  (** Results have numbers. [rests_on r a]: the result [a] is an axiom that [r] was proved from. *)
  Variables (says : nat -> claim) (rests_on : nat -> nat -> Prop).

  Definition axioms_hold (r : nat) : claim := fun i => forall a, rests_on r a -> says a i.

  (** No axiom under the results that are [used] mentions one of the constants. *)
  Definition are_arbitrary (Ks used : list nat) :=
    forall r a, In r used -> rests_on r a -> ignores Ks (says a).

  (** [follows used C]: the kernel's steps lead to [C] from the results that are [used]. *)
  Inductive follows : list nat -> claim -> Prop :=
  | by_citation r : follows [r] (says r)
  | by_nothing : follows [] (fun _ => True)
  | by_both used1 used2 C1 C2 :
      follows used1 C1 -> follows used2 C2 -> follows (used1 ++ used2) (fun i => C1 i /\ C2 i)
  (** Each theorem about a rule is such a step, and so is a side condition that the solver gets
      from facts. So every rule holds under axioms. *)
  | by_rule used (premises conclusion : claim) :
      follows used premises -> (forall i, premises i -> conclusion i) -> follows used conclusion
  (** The kernel's demand [Arbitrary]: the one step that looks at other interpretations. *)
  | by_arbitrary used Ks (C : interpretation -> list Z -> Prop) :
      follows used (fun i => C i (map i Ks)) -> NoDup Ks -> ignores Ks C -> are_arbitrary Ks used ->
      follows used (fun i => forall values, length values = length Ks -> C i values).

  Theorem steps_hold_under_axioms used C :
    follows used C ->
    (forall r i, In r used -> axioms_hold r i -> says r i) ->
    forall i, (forall r, In r used -> axioms_hold r i) -> C i.
  Proof.
    induction 1 as [| | | |used Ks C _ Premise Distinct Ignores Arbitrary]; intros Cited i Hold.
    - auto using in_eq.
    - exact I.
    - split; [apply IHfollows1 | apply IHfollows2]; auto using in_or_app.
    - auto.
    - intros values Length.
      destruct (constants_can_be_chosen Ks values i Distinct Length) as (j & Alike & <-).
      rewrite (Ignores i j Alike). apply Premise; [assumption|]. intros r Used a Rests.
      rewrite <- (Arbitrary r a Used Rests i j Alike). now apply (Hold r).
  Qed.

  (** While with a variant, from the kernel's premise. The side conditions may use facts about the
      constants, but the premise may not. *)
  Section Variants.
    Variables (k : correctness) (used facts : list nat).
    Variables (I : interpretation -> assertion) (t : interpretation -> test).
    Variable c : interpretation -> command.

    Let round i (before after : formula) :=
      valid k (also (also (I i) (may (t i) true)) before) (c i) (also (I i) after).
    Let conclusion i := valid k (I i) (Loop (t i) (c i)) (also (I i) (may (t i) false)).
    Let not_in_conclusion Ks := ignores Ks I /\ ignores Ks t /\ ignores Ks c.

    Theorem WhileLexicographicWithConstants Ks (variant : interpretation -> state -> list Z) :
      NoDup Ks -> (forall i s, length (variant i s) = length Ks) ->
      not_in_conclusion Ks -> ignores Ks variant -> are_arbitrary Ks used ->
      follows used (fun i =>
        round i (fun s => variant i s = map i Ks) (fun s => descends (variant i s) (map i Ks))) ->
      follows facts (fun i => forall s, holds (I i) s -> def (t i) s) ->
      follows (used ++ facts) conclusion.
    Proof.
      intros Distinct Length (Invariant & Test & Body) Variant Arbitrary Premise Side.
      apply (by_arbitrary used Ks (fun i values =>
        round i (fun s => variant i s = values) (fun s => descends (variant i s) values)))
        in Premise; trivial.
      - apply (by_rule _ _ _ (by_both _ _ _ _ Premise Side)). intros i [Round Def].
        now apply (WhileLexicographic k _ _ _ (length Ks) (variant i)).
      - intros i j Alike. unfold round.
        now rewrite (Invariant i j), (Test i j), (Body i j), (Variant i j).
    Qed.

    Theorem WhileTotalWithConstant K (e : interpretation -> state -> Z) :
      not_in_conclusion [K] -> ignores [K] e -> are_arbitrary [K] used ->
      follows used (fun i => round i (fun s => e i s = i K) (fun s => e i s < i K)) ->
      follows facts (fun i =>
        forall s, holds (I i) s -> def (t i) s /\ (may (t i) true s -> e i s >= 0)) ->
      follows (used ++ facts) conclusion.
    Proof.
      intros (Invariant & Test & Body) Variant Arbitrary Premise Side.
      apply (by_arbitrary used [K] (fun i values =>
        round i (fun s => e i s = hd 0 values) (fun s => e i s < hd 0 values)))
        in Premise; trivial.
      - apply (by_rule _ _ _ (by_both _ _ _ _ Premise Side)). intros i [Round Def].
        apply (WhileTotal k _ _ _ (e i)); [intros n; now apply (Round [n]) | apply Def..].
      - now repeat constructor.
      - intros i j Alike. unfold round.
        now rewrite (Invariant i j), (Test i j), (Body i j), (Variant i j).
    Qed.
  End Variants.
End Proofs.

(** A lemma [by Induction(n)]. Its other variables are [m]. A negative [n] gets no hypothesis. *)
Theorem Induction {Others} (F : Z -> Others -> Prop) :
  (forall n m, (forall n' m', 0 <= n' < n -> F n' m') -> F n m) -> forall n m, F n m.
Proof. intros Step n. induction n using (well_founded_ind (Z.lt_wf 0)). auto. Qed.
