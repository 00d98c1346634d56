(** When two commands match, as [same_commands] in logic/matching.rs decides it, a judgement about
    one holds of the other. With ghosts this is the rule Ghost. Without, it is Restate, and the
    reason why each rule may take a premise whose command only matches. *)

From Hoarex Require Export Structural.

(** The commands that [;] joins, however they are grouped. *)
Fixpoint items (c : command) : list command :=
  match c with Sequence c d => items c ++ items d | _ => [c] end.

Definition join := fold_right Sequence skip.

Lemma wp_join_app k cs ds : forall Q s,
  wp k (join (cs ++ ds)) Q s <->
  wp k (join cs) (fun u m => wp k (join ds) (fun w t => Q (u ++ w) t) m) s.
Proof.
  induction cs as [|c cs IH]; intros Q s; simpl; [now rewrite wp_skip|].
  rewrite !wp_sequence. setoid_rewrite IH. now setoid_rewrite app_assoc.
Qed.

Lemma wp_items k c : forall Q s, wp k (join (items c)) Q s <-> wp k c Q s.
Proof.
  induction c; intros Q s; simpl;
    try (rewrite wp_sequence; setoid_rewrite wp_skip; now setoid_rewrite app_nil_r).
  rewrite wp_join_app, wp_sequence, IHc1. now setoid_rewrite IHc2.
Qed.

(** Matching takes a call for its statement. *)
Definition statement_of (c : command) : option statement :=
  match c with Statement a => Some a | Call k => Some (stands_for k) | _ => None end.

Lemma wp_statement_of {k c a Q s} :
  statement_of c = Some a -> wp k c Q s <-> guard a s /\ forall w t, steps a s w t -> Q w t.
Proof. destruct c; intros [= <-]; rewrite ?wp_call; apply wp_statement. Qed.

Lemma endless_rounds t c (X : formula) :
  (forall s, X s -> gives t s (Some true) /\ exists w m, run no_bodies c s w (Stops m) /\ X m) ->
  forall s, X s -> diverges no_bodies (Loop t c) s.
Proof.
  intros Round. cofix again. intros s Holds. destruct (Round s Holds) as (? & w & m & ? & ?).
  eapply in_later; eauto.
Qed.

Section Ghosts.
  Variable ghosts : list var.
  Let alike := same_outside ghosts.

  (** The two statements mean the same, whatever values the ghosts have. *)
  Definition same_statement (a b : statement) :=
    (forall x, In x (listed a) <-> In x (listed b)) /\
    forall s s', alike s s' ->
      (guard a s <-> guard b s') /\
      forall t t', alike t t' ->
        (relation a s t <-> relation b s' t') /\ forall w, words a s t w <-> words b s' t' w.

  (** Where such tests can abort, their runs may differ, as those of [* && 1/x > 0] and
      [1/x > 0 && *] do. *)
  Definition same_test (a b : test) :=
    forall s s', alike s s' ->
      (def a s <-> def b s') /\ forall outcome, may a outcome s <-> may b outcome s'.

  (** [skip], and an assignment to ghosts that cannot abort. *)
  Inductive erased : command -> Prop :=
  | erased_skip : erased skip
  | erased_assignment xs (defined : formula) values :
      incl xs ghosts -> (forall s, defined s) -> erased (Statement (assign xs defined values)).

  Inductive same_items : list command -> list command -> Prop :=
  | same_end : same_items [] []
  | same_without_left g cs ds : erased g -> same_items cs ds -> same_items (g :: cs) ds
  | same_without_right g cs ds : erased g -> same_items cs ds -> same_items cs (g :: ds)
  | same_atomic c a d b cs ds :
      statement_of c = Some a -> statement_of d = Some b -> same_statement a b ->
      same_items cs ds -> same_items (c :: cs) (d :: ds)
  | same_branch t c1 c2 u d1 d2 cs ds :
      same_test t u -> same_items (items c1) (items d1) -> same_items (items c2) (items d2) ->
      same_items cs ds -> same_items (Branch t c1 c2 :: cs) (Branch u d1 d2 :: ds)
  | same_loop t c u d cs ds :
      same_test t u -> same_items (items c) (items d) ->
      same_items cs ds -> same_items (Loop t c :: cs) (Loop u d :: ds)
  | same_block x a c b d cs ds :
      same_items (items a) (items b) -> same_items (items c) (items d) ->
      same_items cs ds -> same_items (Block x a c :: cs) (Block x b d :: ds).

  Definition matches (c d : command) := same_items (items c) (items d).

  Lemma same_items_app cs ds cs' ds' :
    same_items cs ds -> same_items cs' ds' -> same_items (cs ++ cs') (ds ++ ds').
  Proof. induction 1; simpl; eauto using same_items. Qed.

  (** What holds of [c] holds of [d], but for the values of the ghosts. *)
  Definition simulates (c d : command) :=
    forall k (Q R : word -> formula) s s',
      alike s s' -> (forall w t t', alike t t' -> Q w t -> R w t') -> wp k c Q s -> wp k d R s'.

  Lemma simulates_items c d : simulates (join (items c)) (join (items d)) -> simulates c d.
  Proof. unfold simulates. now setoid_rewrite wp_items. Qed.

  Lemma simulates_atomic c a d b :
    statement_of c = Some a -> statement_of d = Some b -> same_statement a b -> simulates c d.
  Proof.
    intros A B [Listed Same] k Q R s s' Alike Weaker [Guard Effect]%(wp_statement_of A).
    destruct (Same s s' Alike) as [Guards Effects]. apply (wp_statement_of B). split; [tauto|].
    intros w t' (Unlisted & Related & Word).
    assert (Last : alike (set ghosts s t') t')
      by (intros x ?; symmetry; now apply same_outside_set).
    apply (Weaker w _ _ Last), Effect. destruct (Effects _ _ Last) as [Relations Words].
    repeat split; [|tauto | now apply Words]. intros x Hx. rewrite Listed in Hx.
    unfold set. destruct in_dec as [|Real]; [reflexivity|]. now rewrite Alike, Unlisted.
  Qed.

  Lemma simulates_sequence c1 c2 d1 d2 :
    simulates c1 d1 -> simulates c2 d2 -> simulates (Sequence c1 c2) (Sequence d1 d2).
  Proof.
    intros First Second k Q R s s' Alike Weaker. rewrite !wp_sequence. apply First; [assumption|].
    intros u m m' Middle. apply Second; eauto.
  Qed.

  Lemma simulates_run {c d k Q s s' w t'} :
    simulates c d -> alike s s' -> wp k c Q s -> run no_bodies d s' w (Stops t') ->
    exists t, alike t t' /\ run no_bodies c s w (Stops t) /\ Q w t.
  Proof.
    intros Simulates Alike W. pose (ends w t := run no_bodies c s w (Stops t) /\ Q w t).
    enough (Mirrored : wp k d (fun w t' => exists t, alike t t' /\ ends w t) s')
      by exact (proj1 Mirrored w (Stops t')).
    apply (Simulates k ends _ s); eauto. now apply (wp_weaken W).
  Qed.

  Lemma simulates_loop t c u d :
    same_test t u -> simulates c d -> simulates (Loop t c) (Loop u d).
  Proof.
    intros Test Body k Q R s s' Alike Weaker W.
    assert (Round : forall Q s s', alike s s' -> wp k (Loop t c) Q s -> gives u s' (Some true) ->
      gives t s (Some true) /\ wp k d (fun _ _ => True) s' /\
      wp k c (fun v => wp k (Loop t c) (fun w => Q (v ++ w))) s).
    { clear - Test Body. intros Q s s' Alike (Def & _ & Again)%wp_loop May%gives_may.
      apply (Test s s' Alike) in May. specialize (Again May).
      split; [now apply may_gives|]. split; [|assumption].
      now refine (Body k _ _ s s' Alike _ Again). }
    split.
    - intros w e Run. remember (Loop u d) as loop eqn:E. revert Q R s Alike Weaker W.
      induction Run; invert E; intros Q R s0 Alike Weaker W;
        destruct (Test _ _ Alike) as [Def May], (wp_loop W) as (Defined & Exit & _).
      + now apply Def, def_is_exact in Defined.
      + apply (Weaker _ _ _ Alike), Exit, May, gives_may, H.
      + destruct (Round _ _ _ Alike W H) as (_ & [Safe _] & _). exact (Safe _ _ Run).
      + destruct (Round _ _ _ Alike W H) as (_ & _ & Again).
        destruct (simulates_run Body Alike Again Run1) as (m0 & Middle & _ & Rest).
        apply (IHRun2 eq_refl _ (fun w => R (u0 ++ w)) m0 Middle) in Rest; eauto.
    - intros IsTotal D. apply (proj2 W IsTotal). clear Weaker.
      apply (endless_rounds t c (fun s => exists Q s',
        alike s s' /\ wp k (Loop t c) Q s /\ diverges no_bodies (Loop u d) s')); [|eauto].
      clear Q s s' Alike W D. intros s (Q & s' & Alike & W & D).
      inversion D as [| | | | |? ? ? Gives Inside|? ? ? w m' Gives Run Later|]; subst;
        destruct (Round _ _ _ Alike W Gives) as (Enters & [_ Halts] & Again); [now destruct Halts|].
      destruct (simulates_run Body Alike Again Run) as (m & Middle & First & Rest). eauto 10.
  Qed.

  (** This is where an erased statement must neither block nor abort. *)
  Lemma wp_erased g s :
    erased g -> exists t, alike s t /\ forall k Q, wp k g Q s <-> Q [] t.
  Proof.
    intros [|xs defined values Ghostly Defined].
    - exists s. split; [easy | intros; apply wp_skip].
    - exists (set xs (values s) s). split; [intros x Hx; apply same_outside_set; auto|].
      intros. rewrite wp_assign. specialize (Defined s). tauto.
  Qed.

  Lemma same_items_simulate cs ds : same_items cs ds -> simulates (join cs) (join ds).
  Proof.
    induction 1 as [|g cs ds Erased _ Rest|g cs ds Erased _ Rest|
      |? ? ? ? ? ? ? ? Test _ Then _ Else| |x a c b d ? ? _ Start _ Body];
      simpl; try (apply simulates_sequence; [|assumption]).
    - intros k Q R s s' Alike Weaker. rewrite !wp_skip. eauto.
    - intros k Q R s s' Alike Weaker. destruct (wp_erased g s Erased) as (m & Same & Law).
      rewrite wp_sequence, Law. apply Rest; [|assumption]. intros x Hx. now rewrite <- Same, Alike.
    - intros k Q R s s' Alike Weaker. destruct (wp_erased g s' Erased) as (m & Same & Law).
      rewrite wp_sequence, Law. apply Rest; [|assumption]. intros x Hx. now rewrite Alike, Same.
    - eauto using simulates_atomic.
    - apply simulates_items in Then, Else. intros k Q R s s' Alike Weaker.
      destruct (Test s s' Alike) as [Def May]. rewrite !wp_branch, Def, !May. intuition eauto.
    - auto using simulates_loop, simulates_items.
    - intros k Q R s s' Alike Weaker. rewrite !wp_block. apply simulates_sequence.
      + now apply simulates_items.
      + now apply simulates_items.
      + assumption.
      + intros w t t' Last. apply Weaker. intros y Hy. unfold set. destruct in_dec; auto.
  Qed.

  Theorem Ghost k P c d Q :
    valid k P c Q -> matches c d -> assertion_ignores ghosts Q -> valid k P d Q.
  Proof.
    intros Premise Simulates%same_items_simulate%simulates_items [Formula Trace] s Pre.
    refine (Simulates k _ _ s s _ _ (Premise s Pre)); [easy|].
    intros w t t' Alike. now rewrite (Formula _ _ Alike), (Trace _ _ Alike).
  Qed.
End Ghosts.

Theorem Restate k P P' c c' Q Q' :
  valid k P c Q -> entails P' P -> matches [] c c' -> entails Q Q' -> valid k P' c' Q'.
Proof.
  intros Premise Before Same. apply (Conseq k P' P c' Q Q' Before), (Ghost [] k P c); trivial.
  split; now intros s t <-%same_outside_nil.
Qed.
