(** The verdict on a result. If all that the result reaches through citations, facts and calls has
    passed its own check, then the result is valid wherever the axioms that it reaches hold. *)

From Hoarex Require Export Interpretations Procedures.

(** An axiom, a lemma, a theorem or an implementation. *)
Record result := {
  (** Of a theorem: that its judgement is valid where each call stands for its contract. *)
  says : claim;
  is_axiom : Prop;
  (** The theorems that it cites, and the facts that it uses. *)
  cites : list nat;
  callees : list nat;
  (** It is checked, and none of its own steps is open, unknown or rejected. *)
  passes : Prop }.

Section Environment.
  (** A procedure has the number of the result that is its implementation. *)
  Variables (results : nat -> result) (declared : list nat).
  Variable procedures : interpretation -> nat -> procedure.
  Variable bodies : interpretation -> nat -> option command.

  Definition cited := clos_refl_trans _ (fun r r' => In r' (cites (results r))).
  Definition reaches :=
    clos_refl_trans _ (fun r r' => In r' (cites (results r)) \/ In r' (callees (results r))).

  (** A step sees only these axioms, and not those of the implementations that it calls. *)
  Definition cited_axiom r a := cited r a /\ is_axiom (results a).

  (** The verdict is the worst status in reach, so it is [proved] in just this case. *)
  Definition is_proved r := forall r', reaches r r' -> passes (results r').

  (** The axioms that the verdict lists are true. *)
  Definition assumptions_hold r : claim :=
    fun i => forall a, reaches r a -> is_axiom (results a) -> says (results a) i.

  Definition lists_calls r (c : command) :=
    forall k, In k (calls c) -> In (callee k) (callees (results r)).

  (** Calls may go in circles, but citations may not. *)
  Hypothesis Earlier : forall r r', In r' (cites (results r)) -> (r' < r)%nat.

  Hypothesis Checked : forall r, passes (results r) ->
    is_axiom (results r) \/
    exists used, incl used (cites (results r)) /\
      follows (fun r => says (results r)) cited_axiom used (says (results r)).

  Hypothesis Implementations : forall i name body, bodies i name = Some body ->
    In name declared /\ lists_calls name body /\
    (passes (results name) -> says (results name) i ->
     implements (procedures i) (bodies i) name body).

  Lemma cited_is_reached r r' : cited r r' -> reaches r r'.
  Proof. induction 1; [apply rt_step; auto | apply rt_refl | eapply rt_trans; eauto]. Qed.

  Lemma holds_under_cited_axioms r :
    (forall r', cited r r' -> passes (results r')) ->
    forall i, axioms_hold (fun r => says (results r)) cited_axiom r i -> says (results r) i.
  Proof.
    induction r as [r Before] using (well_founded_ind Wf_nat.lt_wf). intros Pass i Hold.
    destruct (Checked r (Pass r (rt_refl _ _ _))) as [IsAxiom | (used & Cites & Follows)].
    { apply Hold. split; [apply rt_refl | assumption]. }
    assert (Onwards : forall u r', In u used -> cited u r' -> cited r r')
      by (intros u r' Used; apply rt_trans, rt_step; auto).
    apply (steps_hold_under_axioms _ _ _ _ Follows).
    - intros u j Used. apply Before; eauto.
    - intros u Used a [Cited IsAxiom]. apply Hold. split; eauto.
  Qed.

  (** This is all that the verdict on a lemma means. *)
  Theorem proved_results_hold r r' i :
    is_proved r -> assumptions_hold r i -> reaches r r' -> says (results r') i.
  Proof.
    intros Proved Hold Reached.
    assert (Onwards : forall a, cited r' a -> reaches r a)
      by (intros a Cited%cited_is_reached; eapply rt_trans; eassumption).
    apply holds_under_cited_axioms; [auto|]. intros a []. auto.
  Qed.

  (** A proved theorem is valid with the real bodies. *)
  Theorem Verdict r i k P c Q :
    is_proved r -> assumptions_hold r i ->
    (says (results r) i -> valid k P c Q) ->
    lists_calls r c -> Forall (is_faithful (procedures i)) (calls c) ->
    (k = Total -> Forall (fun call => stops (procedures i (callee call))) (calls c)) ->
    valid_with (bodies i) k P c Q.
  Proof.
    intros Proved Hold States Calls Faithful Stop.
    assert (Holds := fun r' => proved_results_hold r r' i Proved Hold).
    apply (Procedures (procedures i) (bodies i) (reaches r) declared); trivial.
    - intros p q Reached (body & call & Body & Called & <-).
      apply (rt_trans _ _ _ _ _ Reached), rt_step. right. now apply (Implementations i p body).
    - intros name body Body. now apply (Implementations i name body).
    - intros name body Reached Body. apply (Implementations i name body); auto.
    - rewrite Forall_forall in *. intros call Called. split; [|apply rt_step]; auto.
    - apply States, Holds, rt_refl.
  Qed.
End Environment.
