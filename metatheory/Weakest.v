(** Weakest preconditions, and how they go through each kind of command. Most proofs of rules use
    these laws in place of runs. *)

From Coq Require Export Setoid Morphisms.
From Hoarex Require Export Notions.

(** No run of [c] from [s] aborts, and [Q] holds of the events and the last state of each one. *)
Definition wp (k : correctness) (c : command) (Q : word -> formula) : formula :=
  fun s =>
    (forall w e, run no_bodies c s w e -> match e with Stops t => Q w t | Aborts => False end) /\
    (k = Total -> ~ diverges no_bodies c s).

Lemma wp_weaken {k c Q s} {R : word -> formula} :
  wp k c Q s -> (forall w t, run no_bodies c s w (Stops t) -> Q w t -> R w t) -> wp k c R s.
Proof.
  intros [Ends Halts] Weaker. split; [|assumption].
  intros w e Run. specialize (Ends w e Run). destruct e; auto.
Qed.

(** This lets [setoid_rewrite] work inside a postcondition. *)
#[export] Instance wp_respects_iff k c :
  Proper (pointwise_relation _ (pointwise_relation _ iff) ==> eq ==> iff) (wp k c).
Proof. intros Q R Same s ? <-. split; intros W; apply (wp_weaken W); intros w t _; apply Same. Qed.

Lemma wp_statement k a Q s :
  wp k (Statement a) Q s <-> guard a s /\ forall w t, steps a s w t -> Q w t.
Proof.
  split.
  - intros [Ends _].
    assert (guard a s) by (apply NNPP; intros Fails; now apply (Ends [] Aborts), run_guard).
    split; [assumption|]. intros w t Steps. now apply (Ends w (Stops t)), run_step.
  - intros [Guard Effect]. split; [intros w e Run; invert Run; auto | intros _ D; invert D].
Qed.

Lemma wp_skip k Q s : wp k skip Q s <-> Q [] s.
Proof.
  unfold skip. rewrite wp_statement. split.
  - intros [_ Effect]. now apply Effect.
  - split; [exact I|]. now intros w t (<-%same_outside_nil & _ & ->).
Qed.

Lemma wp_assign k xs defined values Q s :
  wp k (Statement (assign xs defined values)) Q s <-> defined s /\ Q [] (set xs (values s) s).
Proof.
  rewrite wp_statement. apply and_iff_compat_l. split.
  - intros Effect. apply Effect. repeat split; [apply same_outside_set|].
    intros x Hx. unfold set. now destruct in_dec.
  - intros Post w t (Same & Values & ->). replace t with (set xs (values s) s); [assumption|].
    extensionality x. unfold set. destruct in_dec; [symmetry|]; auto.
Qed.

Lemma wp_call k call Q s : wp k (Call call) Q s <-> wp k (Statement (stands_for call)) Q s.
Proof.
  split; intros [Ends _]; (split; [intros w e Run; apply Ends | intros _ D; now invert D]).
  - now apply run_contract.
  - now invert Run.
Qed.

Lemma wp_sequence k c d Q s :
  wp k (Sequence c d) Q s <-> wp k c (fun u m => wp k d (fun w t => Q (u ++ w) t) m) s.
Proof.
  split; intros [Ends Halts]; split.
  - intros u [m|] First; [split | now apply (Ends u Aborts), run_first].
    + intros w e Second. apply (Ends _ e). eauto using run_both.
    + intros IsTotal D. apply (Halts IsTotal). eauto using in_second.
  - intros IsTotal D. now apply (Halts IsTotal), in_first.
  - intros w e Run. invert Run; [now apply (Ends w Aborts) | now apply (Ends _ _ H1)].
  - intros IsTotal D. invert D; [now apply Halts | now apply (Ends _ _ H1)].
Qed.

Lemma wp_branch k t c d Q s :
  wp k (Branch t c d) Q s <->
  def t s /\ (may t true s -> wp k c Q s) /\ (may t false s -> wp k d Q s).
Proof.
  split.
  - intros [Ends Halts].
    assert (def t s) by (apply def_is_exact; intros ?; now apply (Ends [] Aborts), run_branch_test).
    repeat split; try assumption.
    + intros w e Run. apply Ends, run_then; auto using may_gives.
    + intros IsTotal D. apply (Halts IsTotal), in_then; auto using may_gives.
    + intros w e Run. apply Ends, run_else; auto using may_gives.
    + intros IsTotal D. apply (Halts IsTotal), in_else; auto using may_gives.
  - intros (Def%def_is_exact & Then & Else). split.
    + intros w e Run. invert Run; [auto | apply Then | apply Else]; auto using gives_may.
    + intros IsTotal D. invert D; [apply Then | apply Else]; auto using gives_may.
Qed.

Lemma wp_block k x start c Q s :
  wp k (Block x start c) Q s <-> wp k (Sequence start c) (fun w t => Q w (set [x] s t)) s.
Proof.
  split; intros [Ends Halts]; split.
  - intros w e Run. apply (run_block _ x), Ends in Run. now destruct e.
  - intros IsTotal D. now apply (Halts IsTotal), in_block.
  - intros w e Run. invert Run. specialize (Ends _ _ H5). now destruct e0.
  - intros IsTotal D. invert D. now apply Halts.
Qed.

Lemma wp_loop {k t c Q s} :
  wp k (Loop t c) Q s ->
  def t s /\ (may t false s -> Q [] s) /\
  (may t true s -> wp k c (fun u => wp k (Loop t c) (fun w => Q (u ++ w))) s).
Proof.
  intros [Ends Halts].
  assert (Def : def t s)
    by (apply def_is_exact; intros ?; now apply (Ends [] Aborts), run_loop_test).
  split; [assumption|]. split; intros May%(may_gives _ _ Def).
  - now apply (Ends [] (Stops s)), run_exit.
  - split; [|intros IsTotal D; now apply (Halts IsTotal), in_round].
    intros u [m|] Round; [split | now apply (Ends u Aborts), run_round].
    + intros w e Rest. apply (Ends _ e). eauto using run_again.
    + intros IsTotal D. apply (Halts IsTotal). eauto using in_later.
Qed.
