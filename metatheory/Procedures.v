(** Procedures that may call each other. If each body is proved against the contracts of all, then
    what is proved of a command against the contracts holds of it with the real bodies. *)

From Coq Require Export Relations.
From Hoarex Require Export Order Matching.

Record procedure := {
  contract : statement;
  (** It is [@total], or has no body. *)
  stops : Prop;
  (** The values after [decreases], where the parameters are bound. *)
  measure : state -> list Z }.

Fixpoint calls (c : command) : list call :=
  match c with
  | Statement _ => []
  | Call k => [k]
  | Sequence c d | Branch _ c d | Block _ c d => calls c ++ calls d
  | Loop _ c => calls c
  end.

Definition demanding (more : formula) (a : statement) : statement :=
  {| listed := listed a; guard s := guard a s /\ more s; relation := relation a;
     words := words a |}.

(** Each call as its statement, with one more demand in the guard. *)
Fixpoint by_contracts (demand : call -> formula) (c : command) : command :=
  match c with
  | Statement a => Statement a
  | Call k => Statement (demanding (demand k) (stands_for k))
  | Sequence c d => Sequence (by_contracts demand c) (by_contracts demand d)
  | Branch t c d => Branch t (by_contracts demand c) (by_contracts demand d)
  | Loop t c => Loop t (by_contracts demand c)
  | Block x start c => Block x (by_contracts demand start) (by_contracts demand c)
  end.

Lemma changes_by_contracts demand c : changes (by_contracts demand c) = changes c.
Proof. induction c; simpl; congruence. Qed.

Lemma matches_by_contracts c : matches [] c (by_contracts (fun _ _ => True) c).
Proof.
  assert (Test : forall t, same_test [] t t) by now intros t s s' <-%same_outside_nil.
  unfold matches. induction c; simpl;
    auto using same_items_app, same_branch, same_loop, same_block, same_end;
    eapply same_atomic; simpl; auto using same_end.
  all: split; [easy|]; intros s s' <-%same_outside_nil; (split; [simpl; tauto|]);
    now intros t t' <-%same_outside_nil.
Qed.

Definition safe (c : command) (s : state) := forall w, ~ run no_bodies c s w Aborts.

Lemma safe_guard a s : safe (Statement a) s -> guard a s.
Proof. intros Safe. apply NNPP. intros Fails. apply (Safe []). now constructor. Qed.

Lemma safe_block x start c s : safe (Block x start c) s -> safe (Sequence start c) s.
Proof. intros Safe w Run. exact (Safe w (run_block _ x _ _ _ _ _ Run)). Qed.

Section Procedures.
  Variables (procedures : nat -> procedure) (bodies : nat -> option command).

  Let of_call k := procedures (callee k).

  (** The call graph. *)
  Definition calls_directly (p q : nat) :=
    exists body k, bodies p = Some body /\ In k (calls body) /\ callee k = q.
  Definition leads_to := clos_refl_trans _ calls_directly.

  (** The statement that a call stands for is the callee's contract, seen from the caller. Calls.v
      shows it of the kernel's statement. *)
  Definition is_faithful (k : call) :=
    forall s, guard (stands_for k) s ->
      ready k s /\ guard (contract (of_call k)) (enter k s) /\
      forall w t,
        steps (contract (of_call k)) (enter k s) w t -> steps (stands_for k) s w (leave k s t).

  (** What a total procedure, entered in [first], demands of a call that leads back to it. *)
  Definition descent (name : nat) (first : state) (k : call) : formula :=
    fun s => stops (procedures name) -> leads_to (callee k) name ->
      below (measure (of_call k) (enter k s)) (measure (procedures name) first).

  (** The kernel's goal for an implementation, and its checks beside the goal. [first] has the
      values that [old] names. *)
  Definition implements (name : nat) (body : command) :=
    let p := procedures name in
    Forall is_faithful (calls body) /\
    incl (changes body) (listed (contract p)) /\
    (stops p -> Forall (fun k => stops (of_call k)) (calls body)) /\
    exists correct, (stops p -> correct = Total) /\
      forall first, valid correct <{ (fun s => guard (contract p) s /\ s = first) | empty_word }>
        (by_contracts (descent name first) body)
        <{ relation (contract p) first | words (contract p) first }>.

  (** Only the procedures that are [reached] need a proof. *)
  Variables (reached : nat -> Prop) (declared : list nat).
  Hypothesis Closed : forall p q, reached p -> calls_directly p q -> reached q.
  Hypothesis Finite : forall name body, bodies name = Some body -> In name declared.
  Hypothesis Implemented :
    forall name body, reached name -> bodies name = Some body -> implements name body.

  Definition is_covered (k : call) := is_faithful k /\ reached (callee k).

  Lemma calls_are_covered {name body} :
    reached name -> bodies name = Some body -> Forall is_covered (calls body).
  Proof.
    intros Reached Body. destruct (Implemented _ _ Reached Body) as [Faithful _].
    rewrite Forall_forall in *. intros k Called. split; [auto|].
    apply (Closed name); [assumption | now exists body, k].
  Qed.

  Ltac inherit Safe :=
    let w := fresh in let Run := fresh in intros w Run; eapply Safe; simpl; eauto using run.

  (** A real run is a run by the contracts too, unless a run by the contracts can abort. *)
  Lemma runs_by_contracts c s w e : run bodies c s w e ->
    forall demand, Forall is_covered (calls c) -> safe (by_contracts demand c) s ->
    run no_bodies (by_contracts demand c) s w e.
  Proof.
    induction 1; intros demand Faithful Safe; simpl in *; rewrite ?Forall_app in *.
    - now constructor.
    - now constructor.
    - destruct (safe_guard _ _ Safe). invert H0; [now constructor | contradiction].
    - destruct (safe_guard _ _ Safe) as [Guard _].
      now destruct (proj1 (Forall_inv Faithful) s Guard).
    - destruct (safe_guard _ _ Safe) as [Guard Demand], (Forall_inv Faithful) as [Call Reached].
      destruct (Call s Guard) as (_ & Inner & Outer).
      destruct (Implemented _ _ Reached H) as (_ & Listed & _ & correct & _ & Goal).
      specialize (Goal (enter k s) _ (conj Inner eq_refl)).
      assert (Run := IHrun _ (calls_are_covered Reached H) (fun w => proj1 Goal w Aborts)).
      assert (Ends := proj1 Goal _ _ Run). destruct e as [t|]; [|contradiction].
      constructor; [now split|]. apply Outer. destruct Ends as [Related Word].
      repeat split; [|assumption | exact (Word [] eq_refl)].
      intros x Hx. apply (changes_are_all _ _ _ _ Run _ eq_refl).
      rewrite changes_by_contracts. auto.
    - apply run_first, IHrun; [tauto | inherit Safe].
    - assert (First := IHrun1 demand (proj1 Faithful) ltac:(inherit Safe)).
      apply (run_both _ _ _ _ _ _ _ _ First), IHrun2; [tauto | inherit Safe].
    - now constructor.
    - apply run_then, IHrun; [assumption | tauto | inherit Safe].
    - apply run_else, IHrun; [assumption | tauto | inherit Safe].
    - now constructor.
    - now constructor.
    - apply run_round, IHrun; [assumption | assumption | inherit Safe].
    - assert (First := IHrun1 demand Faithful ltac:(inherit Safe)).
      apply (run_again _ _ _ _ _ _ _ _ H First), IHrun2; [assumption | inherit Safe].
    - apply run_block, IHrun; [now apply Forall_app | exact (safe_block _ _ _ _ Safe)].
  Qed.

  Definition returns (demand : call -> formula) (k : call) :=
    forall s body, bodies (callee k) = Some body -> guard (stands_for k) s -> demand k s ->
      ~ diverges bodies body (enter k s).

  (** If every call returns, a real run can go on for ever only in the command's own loops. *)
  Lemma diverges_by_contracts demand : forall c s,
    Forall is_covered (calls c) -> Forall (returns demand) (calls c) ->
    safe (by_contracts demand c) s ->
    diverges bodies c s -> diverges no_bodies (by_contracts demand c) s.
  Proof.
    cofix again. intros c s Faithful Returns Safe D.
    destruct D; simpl in Faithful, Returns, Safe |- *.
    - destruct (safe_guard _ _ Safe) as [Guard Demand].
      now destruct (Forall_inv Returns s c H Guard Demand).
    - apply Forall_app in Faithful as [], Returns as [].
      apply in_first, again; try assumption. inherit Safe.
    - apply Forall_app in Faithful as [First ?], Returns as [].
      assert (Run := runs_by_contracts _ _ _ _ H demand First ltac:(inherit Safe)).
      apply (in_second _ _ _ _ _ _ Run), again; try assumption. inherit Safe.
    - apply Forall_app in Faithful as [], Returns as [].
      apply in_then, again; try assumption. inherit Safe.
    - apply Forall_app in Faithful as [], Returns as [].
      apply in_else, again; try assumption. inherit Safe.
    - apply in_round, again; try assumption. inherit Safe.
    - assert (Run := runs_by_contracts _ _ _ _ H0 demand Faithful ltac:(inherit Safe)).
      apply (in_later _ _ _ _ _ _ H Run), (again (Loop t c)); try assumption. inherit Safe.
    - apply in_block, (again (Sequence start c)); try assumption.
      exact (safe_block _ _ _ _ Safe).
  Qed.

  (** By induction on how many procedures lie [ahead], and then on the measure. A call that does
      not lead back leaves the caller behind, and at any other call the measure falls. *)
  Lemma total_bodies_stop : forall ahead values name body first,
    (forall q inner, leads_to name q -> bodies q = Some inner -> In q ahead) ->
    measure (procedures name) first = values ->
    reached name -> bodies name = Some body -> stops (procedures name) ->
    guard (contract (procedures name)) first -> ~ diverges bodies body first.
  Proof.
    induction ahead as [ahead Fewer]
      using (well_founded_ind (Wf_nat.well_founded_ltof _ (@length nat))).
    induction values as [values Lower] using (well_founded_ind below_well_founded).
    intros name body first Ahead <- Reached Body Stop Guard D.
    destruct (Implemented _ _ Reached Body) as (_ & _ & Callees & correct & IsTotal & Goal).
    destruct (Goal first first (conj Guard eq_refl)) as [Ends Halts].
    assert (Covered := calls_are_covered Reached Body). specialize (Callees Stop).
    apply (Halts (IsTotal Stop)), diverges_by_contracts; trivial; [|exact (fun w => Ends w Aborts)].
    rewrite Forall_forall in *. intros k Called s inner Inner Ready Descent.
    destruct (Covered k Called) as [Faithful Reached'], (Faithful s Ready) as (_ & Guard' & _).
    assert (Onwards : forall q, leads_to (callee k) q -> leads_to name q)
      by (intros q; apply rt_trans, rt_step; now exists body, k).
    destruct (classic (leads_to (callee k) name)) as [Back | Away].
    - apply (Lower _ (Descent Stop Back) (callee k)); eauto.
    - eapply (Fewer (remove Nat.eq_dec name ahead)) with (name := callee k); eauto.
      + apply remove_length_lt, (Ahead name body); [apply rt_refl | assumption].
      + intros q ? Leads ?. apply in_in_remove; [congruence | eauto].
  Qed.

  Theorem Procedures k P c Q :
    Forall is_covered (calls c) -> (k = Total -> Forall (fun k => stops (of_call k)) (calls c)) ->
    valid k P c Q -> valid_with bodies k P c Q.
  Proof.
    intros Covered Stop Valid.
    apply (Restate k P P c (by_contracts (fun _ _ => True) c) Q Q) in Valid;
      [|now intros s | apply matches_by_contracts | now intros s].
    intros s Pre. destruct (Valid s Pre) as [Ends Halts].
    assert (Safe := fun w => Ends w Aborts). split; [auto using runs_by_contracts|].
    intros IsTotal D. apply (Halts IsTotal), diverges_by_contracts; trivial.
    specialize (Stop IsTotal). rewrite Forall_forall in *. intros call Called s' body Body Guard _.
    destruct (Covered call Called) as [Faithful Reached], (Faithful s' Guard) as (_ & Inner & _).
    eapply (total_bodies_stop declared _ (callee call)); eauto.
  Qed.
End Procedures.
